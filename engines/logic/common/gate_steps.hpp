#pragma once

// The steps that the simulation cycles of Chung 1996 have in common.

#include <unistd.h>

#include <numeric>
#include <utility>

#include "engines/logic/common/gate_stimuli.hpp"
#include "workloads/logic/guest/guest_log.hpp"

namespace oldiron::simd {

class GateSteps : public GateFields {
 public:
  explicit GateSteps(const logic::Circuit& circuit) : GateFields(circuit), circuit_(circuit) {
    CM_load_context(in_use);
    CM_u_move_constant_1L(tick_, never, time_bits);
    if (!has_flip_flops_ || circuit.ticks == 0) return;
    where_flip_flops_need_a_tick(in_use);
    CM_u_move_zero_1L(tick_, time_bits);
  }

  // Calls `cycle` with each finite GVT.
  template <class Cycle>
  logic::Result run(Cycle cycle) {
    constexpr unsigned cycles_between_marks = 64;
    std::uint64_t cycles = 0;
    oldiron_begin_timing();
    for (;;) {
      compute_lvt();
      const Time gvt = CM_global_u_min_1L(lvt, time_bits);
      if (gvt >= never) break;
      oldiron_mark_gvt(gvt);
      cycle(gvt);
      if (--cycles_of_room_ == 0) check_queues();
      if (++cycles % cycles_between_marks == 0) logic::write_mark(logic::Entry::final_before, gvt);
      if (stimuli_.are_due(cycles)) {
        oldiron_end_timing();  // the paper's times leave out the reading of vectors
        stimuli_.top_up();
        oldiron_begin_timing();
      }
    }
    oldiron_end_timing();
    const std::vector<std::uint32_t> counts = read(executions_, 32, nodes.size());
    const std::uint64_t executions =
        std::accumulate(counts.begin(), counts.end(), std::uint64_t{0});
    const double slots = static_cast<double>(cycles) * static_cast<double>(nodes.size());
    return {{{"cycles", cycles}, {"executions", executions}, {"max_queue", longest_queue()}},
            {{"parallelism", cycles == 0 ? 0 : static_cast<double>(executions) / slots}}};
  }

  // Leaves all gates selected.
  void compute_lvt() const {
    CM_load_context(in_use);
    Field earliest = ports[0].head.time;
    const auto include = [&](Field time) {
      CM_u_min_3_1L(lvt, std::exchange(earliest, lvt), time, time_bits);
    };
    for (const Port& port : std::span(ports).subspan(1)) include(port.head.time);
    if (has_flip_flops_ || ports.size() == 1) include(tick_);
  }

  // Keeps the gates whose LVT lies within the moving simulation bound.
  void where_inside_window(Time gvt) const {
    CM_u_le_constant_1L(lvt, gvt + std::min(circuit_.window, never - 1 - gvt), time_bits);
    where_it_holds();
  }

  // The selected gates execute at their LVT. Those that are `obliged` send their output even if it
  // has not changed: a gate at once, and a flip-flop at its next tick.
  void evaluate(Field obliged = CM_no_field) {
    obliged_ = obliged;
    CM_store_context(active);
    CM_u_move_zero_always_1L(sending, 1);
    CM_u_add_constant_2_1L(executions_, 1, 32);
    if (has_flip_flops_) sample_at_ticks();
    for (const Port& port : ports) consume(port);
    CM_load_context(active);
    if (has_flip_flops_) CM_logand_context(is_gate);
    CM_aref_2L(result_, table, signals, 1, logic::most_ports, 8, 1);
    change_output(result_);
    if (has_flip_flops_) await_ticks();
    CM_load_context(sending);
    CM_u_add_3_1L(message.time, lvt, delay, time_bits);
    CM_u_move_1L(message.value, output, 1);
    CM_u_move_constant_1L(message.is_event, 1, 1);
    oldiron_probe(message.whole, event_bits());
  }

  // A send has one destination field, so each port of each successor takes one.
  void propagate() const {
    for (const Port& port : ports) {
      for (unsigned sink = 0; sink < logic::most_sinks; ++sink) {
        if (!port.any_is_sink[sink]) continue;
        CM_load_context(sending);
        CM_logand_context(port.is_sink[sink]);
        CM_send_1L(port.buffer.whole, successors[sink], message.whole, event_bits() + 1,
                   CM_no_field);
      }
    }
  }

  // The event in the port's buffer joins its queue.
  void insert(const Port& port) const {
    CM_load_context(port.buffer.is_event);
    CM_u_move_zero_1L(port.buffer.is_event, 1);
    CM_u_subtract_3_1L(length_, port.rear, port.front, index_bits);
    CM_u_add_constant_2_1L(length_, 1, index_bits);
    CM_u_max_2_1L(longest_, length_, index_bits);
    append(port, port.buffer);
  }

  // For queues that keep nothing of the past. An event's place is free after the cycle that took
  // it.
  void insert_first_in_first_out() const {
    for (const Port& port : ports) insert(port);
    CM_load_context(active);
    for (const Port& port : ports) CM_u_move_1L(port.front, port.next, index_bits);
  }

  // In the selected gates, of which it keeps only some.
  void fetch_head(const Port& port) const {
    CM_u_move_constant_1L(port.head.time, never, time_bits);
    CM_u_ne_1L(port.next, port.rear, index_bits);
    where_it_holds();
    fetch(port.head, port, port.next);
  }

 private:
  void consume(const Port& port) const {
    CM_load_context(active);
    CM_u_eq_1L(port.head.time, lvt, time_bits);
    where_it_holds();
    CM_u_move_1L(port.signal, port.head.value, 1);
    CM_u_add_constant_2_1L(port.next, 1, index_bits);
    fetch_head(port);
  }

  void change_output(Field value) const {
    CM_logxor_3_1L(sending, output, value, 1);
    CM_u_move_1L(output, value, 1);
    if (obliged_ == CM_no_field) return;
    CM_logior_2_1L(sending, obliged_, 1);
    CM_u_move_zero_1L(obliged_, 1);
  }

  // Before a change of D at the same time is consumed.
  void sample_at_ticks() const {
    CM_u_eq_1L(tick_, lvt, time_bits);
    where_it_holds();
    change_output(ports[0].signal);
  }

  void where_flip_flops_need_a_tick(Field among) const {
    CM_load_context(among);
    CM_logand_context(is_flip_flop);
    CM_u_move_constant_1L(tick_, never, time_bits);
    CM_logxor_3_1L(result_, output, ports[0].signal, 1);
    if (obliged_ != CM_no_field) CM_logior_2_1L(result_, obliged_, 1);
    CM_logand_context(result_);
  }

  void await_ticks() const {
    const Time period = circuit_.tick_period;
    const Time last_tick = circuit_.ticks == 0 ? 0 : (circuit_.ticks - 1) * period;
    where_flip_flops_need_a_tick(active);
    CM_store_context(needs_tick_);
    CM_u_lt_constant_1L(lvt, last_tick, time_bits);
    where_it_holds();
    if (std::has_single_bit(period)) {
      CM_logand_constant_3_1L(tick_, lvt, -period, time_bits);
    } else {
      CM_u_mod_constant_3_1L(tick_, lvt, period, time_bits);
      CM_u_subtract_3_1L(tick_, lvt, tick_, time_bits);
    }
    CM_u_add_constant_2_1L(tick_, period, time_bits);
    if (obliged_ == CM_no_field) return;
    // With no tick left, an obligation is met at once.
    CM_invert_context();
    CM_logand_context(needs_tick_);
    CM_logand_context(obliged_);
    change_output(output);
  }

  unsigned longest_queue() const {
    CM_load_context(in_use);
    return CM_global_u_max_1L(longest_, index_bits);
  }

  // A queue grows by at most one event a cycle. The place before its front stays as it is.
  void check_queues() {
    const unsigned longest = longest_queue();
    cycles_of_room_ = capacity - 1 - longest;
    if (cycles_of_room_ > 0) return;
    const std::vector<std::uint32_t> lengths = read(longest_, index_bits, nodes.size());
    logic::write_mark(logic::Entry::overflow, std::ranges::max_element(lengths) - lengths.begin());
    ::_exit(0);
  }

  const logic::Circuit& circuit_;
  const bool has_flip_flops_ = std::ranges::count(nodes, Node::Kind::flip_flop, &Node::kind) > 0;
  Stimuli stimuli_{*this, circuit_};
  const Field tick_ = field_of(time_bits);  // at which a flip-flop must sample, or never
  const Field needs_tick_ = field_of(1);
  const Field result_ = field_of(1);
  const Field executions_ = field_of(32);
  const Field length_ = field_of(index_bits);
  const Field longest_ = field_of(index_bits);  // that any of its queues has been
  Field obliged_ = CM_no_field;
  unsigned cycles_of_room_ = 1;
};

}  // namespace oldiron::simd
