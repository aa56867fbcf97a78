#pragma once

#include <array>
#include <cstdint>
#include <vector>

namespace oldiron::cm2 {

// The buffers of all routers as rows of words, so that the host's vectors can step many routers at
// once. A message is only its age and the dimensions that it has yet to cross, which is all that
// decides its path if it cannot be combined.
struct RouterRows {
  static constexpr unsigned dimension_bits = 12;
  static constexpr std::uint32_t empty = UINT32_MAX << dimension_bits;  // after every message
  static constexpr std::uint32_t most_messages = empty >> dimension_bits;
  static constexpr unsigned group = 16;  // routers

  struct alignas(64) Row {
    Row() { words.fill(empty); }
    std::array<std::uint32_t, group> words;
  };

  // Beside the dimensions in a group's summary.
  static constexpr std::uint16_t is_occupied = 1U << dimension_bits;
  static constexpr std::uint16_t has_full_router = 2U << dimension_bits;
  static constexpr std::size_t most_groups = (1U << dimension_bits) / group;

  RouterRows(std::size_t routers, unsigned its_buffers)
      : buffers(its_buffers),
        rows(routers / group * buffers + 1),
        held(routers),
        wires(routers / group) {}

  static std::uint32_t word(std::uint32_t age, std::uint32_t dimensions) {
    return age << dimension_bits | dimensions;
  }

  // A router's messages lie oldest first.
  std::uint32_t* at(std::size_t router, unsigned buffer = 0) {
    return &rows[router / group * buffers + buffer].words[router % group];
  }

  void occupy(std::size_t router) { summaries[router / group] = is_occupied; }

  // Crosses each dimension and delivers. Returns whether any message is left.
  bool finish_petit_cycle();

  unsigned buffers;
  std::vector<Row> rows;            // and one that belongs to no router
  std::vector<std::uint32_t> held;  // between petit cycles
  std::vector<Row> wires;  // what leaves the groups that send, while a dimension is crossed
  // For each group, the dimensions that its messages have yet to cross in this petit cycle.
  std::array<std::uint16_t, most_groups> summaries{};
  std::uint64_t hops = 0;
  std::uint64_t misroutes = 0;
};

}  // namespace oldiron::cm2
