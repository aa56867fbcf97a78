#pragma once

// Lubachevsky's conservative simulation of Ising spins, with one atom in each virtual processor.
// In a round, every atom updates whose time is earlier than its four neighbours'.

#include <cm/paris.h>

#include <bit>

#include "workloads/ising/guest/whole_grid.hpp"

namespace oldiron::simd_local_minima {

class Atoms {
 public:
  using Field = CM_field_id_t;
  using Rules = ising::Rules;

  // Starts the machine, and loads the grid.
  Atoms(const ising::WholeGrid& grid, pdes::Time stop)
      : grid_(grid),
        stop_(stop),
        sides_(attach(grid.size)),
        time_bits_(std::bit_width(stop_ + Rules::delay_limit)),
        count_bits_(std::bit_width(stop_ / std::ranges::min(grid.delays))) {
    std::vector<std::uint32_t> times;
    std::vector<std::uint32_t> numbers;
    for (unsigned atom = 0; atom < grid.size * grid.size; ++atom) {
      const ising::Atom first = grid.first(atom % grid.size, atom / grid.size);
      times.push_back(first.time);
      numbers.push_back(first.random);
    }
    // Processors that the grid leaves over have finished already.
    CM_u_move_constant_1L(time_, stop_, time_bits_);
    transfer(CM_u_write_to_news_array_1L, times, time_, time_bits_);
    transfer(CM_u_write_to_news_array_1L, numbers, random_, word);
    CM_u_move_constant_1L(spin_, 1, 1);
  }

  // Selects the local minima that are before the stop, and counts their neighbours that are up.
  // Neighbours never tie, so one of each pair compares their times, and tells the other.
  bool select_local_minima() const {
    CM_set_context();
    CM_u_lt_constant_1L(time_, stop_, time_bits_);
    CM_store_test(is_due_);
    CM_u_move_zero_1L(neighbours_up_, up_bits);
    for (const unsigned axis : {0U, 1U}) {
      CM_get_from_news_1L(scratch_, spin_, axis, CM_upward, 1 + time_bits_);
      CM_u_lt_1L(time_, bit(scratch_, 1), time_bits_);
      CM_store_test(is_earlier_);
      CM_logand_2_1L(is_due_, is_earlier_, 1);
      count_spin(scratch_);
      CM_get_from_news_1L(scratch_, is_earlier_, axis, CM_downward, 2);
      CM_logandc2_2_1L(is_due_, scratch_, 1);
      count_spin(bit(scratch_, 1));
    }
    CM_load_context(is_due_);
    return CM_global_logior_context() != 0;
  }

  // Rules::update, in the selected atoms.
  void update() const {
    mix_random(0, ising::shifts[0]);
    mix_random(ising::shifts[1], 0);
    mix_random(0, ising::shifts[2]);
    CM_u_add_constant_2_1L(updates_, 1, count_bits_);
    CM_aref32_2L(scratch_, delays_, random_, time_bits_, Rules::quantile_bits, Rules::quantiles);
    CM_u_add_2_1L(time_, scratch_, time_bits_);
    CM_aref32_2L(scratch_, up_below_, neighbours_up_, Rules::chance_bits, up_bits,
                 grid_.up_below.size());
    CM_u_lt_1L(bit(random_, word - Rules::chance_bits), scratch_, Rules::chance_bits);
    CM_store_test(spin_);
    CM_logand_context_with_test();
    CM_u_add_2_1L(trace_, random_, word);
  }

  pdes::Result result() const {
    const auto read = [&](Field field, unsigned bits) {
      std::vector<std::uint32_t> values(std::size_t{grid_.size} * grid_.size);
      transfer(CM_u_read_from_news_array_1L, values, field, bits);
      return values;
    };
    const auto updates = read(updates_, count_bits_);
    const auto traces = read(trace_, word);
    const auto spins = read(spin_, 1);
    return grid_.result([&](unsigned atom) {
      return ising::WholeGrid::AtomResult{updates[atom], traces[atom], spins[atom] != 0};
    });
  }

 private:
  using Triple = std::array<unsigned, 3>;
  static constexpr unsigned word = 32;
  static constexpr unsigned up_bits = std::bit_width(Rules::neighbours);

  // The grid is the first plane of as many as it takes to fill the machine.
  static Triple attach(unsigned size) {
    CM_init();
    const Triple sides{size, size, std::max(CM_physical_processors_limit / (size * size), 1U)};
    CM_set_vp_set(CM_allocate_vp_set(CM_create_geometry(sides.data(), sides.size())));
    return sides;
  }

  void transfer(auto call, std::vector<std::uint32_t>& values, Field field, unsigned bits) const {
    const Triple origin{};
    const Triple axes{2, 1, 0};
    const Triple array_sides{1, sides_[1], sides_[0]};
    call(values.data(), origin.data(), origin.data(), array_sides.data(), axes.data(), field, bits,
         axes.size(), array_sides.data(), CM_32_bit);
  }

  static Field bit(Field field, unsigned number) {
    return CM_add_offset_to_field_id(field, static_cast<int>(number));
  }

  // A copy in every processor.
  static Field table_of(const auto& values) {
    const Field table = CM_allocate_heap_field(word * values.size());
    for (unsigned index = 0; index < values.size(); ++index)
      CM_u_move_constant_1L(bit(table, word * index), values[index], word);
    return table;
  }

  void count_spin(Field spin) const {
    CM_u_move_1L(addend_, spin, 1);
    CM_u_add_2_1L(neighbours_up_, addend_, up_bits);
  }

  // One of the generator's shifts, as the bit that it starts from and the one that this lands on.
  void mix_random(unsigned from, unsigned to) const {
    const unsigned bits = word - from - to;
    CM_u_move_1L(scratch_, bit(random_, from), bits);
    CM_logxor_2_1L(bit(random_, to), scratch_, bits);
  }

  const ising::WholeGrid& grid_;
  const unsigned stop_;
  const Triple sides_;
  const unsigned time_bits_;
  const unsigned count_bits_;

  // These three lie side by side, so that the spin can travel with either of the others.
  const Field is_earlier_ = CM_allocate_heap_field(2 + time_bits_);
  const Field spin_ = bit(is_earlier_, 1);
  const Field time_ = bit(is_earlier_, 2);

  const Field random_ = CM_allocate_heap_field(word);
  const Field updates_ = CM_allocate_heap_field(count_bits_);
  const Field trace_ = CM_allocate_heap_field(word);
  const Field is_due_ = CM_allocate_heap_field(1);
  const Field neighbours_up_ = CM_allocate_heap_field(up_bits);
  const Field addend_ = CM_allocate_heap_field(up_bits);
  const Field scratch_ = CM_allocate_heap_field(word);
  const Field delays_ = table_of(grid_.delays);
  const Field up_below_ = table_of(grid_.up_below);
};

inline pdes::Result simulate_ising(const ising::WholeGrid& grid, const pdes::Setup& setup) {
  if (grid.grain > 0) {
    std::fputs("ising.grain must be 0: the array's processors cannot spend front-end clocks\n",
               stderr);
    std::_Exit(EXIT_FAILURE);
  }
  const Atoms atoms(grid, setup.stop);
  std::uint64_t rounds = 0;
  oldiron_begin_timing();
  for (; atoms.select_local_minima(); ++rounds) atoms.update();
  oldiron_end_timing();
  pdes::Result result = atoms.result();
  result.counts["rounds"] = rounds;
  result.ratios["updates_per_round"] =
      static_cast<double>(result.events) / static_cast<double>(std::max<std::uint64_t>(rounds, 1));
  return result;
}

}  // namespace oldiron::simd_local_minima

namespace oldiron::engine {
using simd_local_minima::simulate_ising;
}
