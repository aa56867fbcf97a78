#include "platforms/cm2/grid.hpp"

#include <algorithm>

namespace oldiron::cm2 {
namespace {

constexpr unsigned chip_processors = 1U << chip_bits;
// A level of a tree moves a number over a wire, and combines it with another.
constexpr unsigned level_clocks = move_clocks + add_clocks;

// Every bank is moved. Those at the end of a processor's stretch of the axis must cross to the next
// processor, and a chip's processors take turns on its wire.
std::uint64_t news_clocks(const Grid::Move& move) {
  const Geometry& geometry = move.array.geometry;
  const unsigned within = geometry.bank_bits_of(move.axis);
  const std::uint64_t crossing_banks = within == move.axis.bits ? 0 : geometry.banks() >> within;
  return move.length * (std::uint64_t{move_clocks} * geometry.banks() +
                        crossing_banks * chip_processors * add_clocks);
}

// Each processor sums its banks, a tree is swept up and down, and the banks are updated.
std::uint64_t scan_clocks(const Grid::Move& move, unsigned bits) {
  const Geometry& geometry = move.array.geometry;
  const unsigned within = geometry.bank_bits_of(move.axis);
  const std::uint64_t lines = geometry.banks() >> within;
  const unsigned levels = move.axis.bits - within;
  return 2 * (add_clocks * (geometry.banks() - lines) + lines * levels * level_clocks) * bits;
}

bool bit_of(Bits bits, std::uint32_t processor) {
  return (*bits.in_tile(processor / tile_processors))[processor % tile_processors];
}

}  // namespace

const Selection& Grid::neighbours(const Move& move) {
  move.array.meter.grid += move.array.timing.communication(news_clocks(move));
  Selection& found = move.array.spare_selection();
  for (const std::uint32_t processor : move.array.selected().processors()) {
    found.add(move.axis.neighbour(processor, move.upward));
  }
  found.recount(move.array.everyone().tiles());
  to_.shape(move.array, move.length);
  return found;
}

void Grid::send(const Move& move) {
  const Selection& receivers = neighbours(move);
  from_.read(move.array, move.from, move.length, move.array.selected());
  for (const std::uint32_t processor : move.array.selected().processors()) {
    to_.copy(move.axis.neighbour(processor, move.upward), from_, processor);
  }
  to_.write(move.to, receivers);
}

void Grid::get(const Move& move) {
  from_.read(move.array, move.from, move.length, neighbours(move));
  for (const std::uint32_t processor : move.array.selected().processors()) {
    to_.copy(processor, from_, move.axis.neighbour(processor, move.upward));
  }
  to_.write(move.to, move.array.selected());
}

void Grid::list_participants(const Move& move, const Scan& scan) {
  Array& array = move.array;
  const Selection* participants = &array.selected();
  if (scan.segments == Segments::segment_bit) {
    Selection& with_marks = array.spare_selection() = array.selected();
    for (std::size_t tile = 0; tile < array.tiles(); ++tile) {
      auto& words = with_marks.planes()[tile].words;
      std::ranges::transform(words, scan.marks.in_tile(tile)->words, words.begin(), std::bit_or());
    }
    with_marks.recount(array.everyone().tiles());
    participants = &with_marks;
  }
  const std::span processors = participants->processors();
  participants_.assign(processors.begin(), processors.end());
  if (!move.upward) std::ranges::reverse(participants_);
}

void Grid::scan(const Move& move, const Scan& scan) {
  Array& array = move.array;
  array.meter.grid += array.timing.communication(
      scan_clocks(move, move.length + (scan.segments == Segments::none ? 0 : 1)));
  list_participants(move, scan);
  from_.read(array, move.from, move.length, array.selected());
  to_.shape(array, move.length);
  running_.shape(array, move.length);
  started_.assign(array.geometry.processors(), false);
  for (const std::uint32_t processor : participants_) {
    const std::uint32_t line = processor & ~move.axis.mask();
    const bool marked = scan.segments != Segments::none && bit_of(scan.marks, processor);
    const bool is_boundary = marked && scan.segments == Segments::segment_bit;
    if (is_boundary && move.upward) started_[line] = false;
    if (array.selected().has(processor)) {
      if (!started_[line]) running_.set_identity(line, scan.how, scan.is_signed);
      if (!scan.inclusive) to_.copy(processor, running_, line);
      const bool afresh = !started_[line] || (marked && !is_boundary);
      running_.combine(line, from_, processor, afresh ? Combiner::overwrite : scan.how,
                       scan.is_signed);
      started_[line] = true;
      if (scan.inclusive) to_.copy(processor, running_, line);
    }
    if (is_boundary && !move.upward) started_[line] = false;
  }
  to_.write(move.to, array.selected());
}

std::uint32_t Grid::sum(Array& array, Bits field, unsigned length, bool is_signed) {
  const Geometry& geometry = array.geometry;
  // A partial sum grows by a bit at each level.
  array.meter.global +=
      std::uint64_t{add_clocks} * (length + geometry.bank_bits()) * geometry.banks();
  for (unsigned level = geometry.bank_bits(); level < geometry.address_bits(); ++level) {
    array.meter.global += std::uint64_t{level_clocks} * (length + level + 1);
  }
  from_.read(array, field, length, array.selected());
  const std::uint32_t sign = is_signed ? 1U << (length - 1) : 0;
  std::uint32_t total = 0;
  for (const std::uint32_t processor : array.selected().processors()) {
    total += (from_.at(processor) ^ sign) - sign;
  }
  return total;
}

}  // namespace oldiron::cm2
