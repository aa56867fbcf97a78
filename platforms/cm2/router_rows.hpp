#pragma once

#include <algorithm>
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

  RouterRows(std::size_t routers, unsigned its_buffers)
      : buffers(its_buffers),
        rows(routers / group * buffers),
        held(routers),
        occupied(routers / group) {}

  // A router's messages lie oldest first.
  std::uint32_t* at(std::size_t router, unsigned buffer = 0) {
    return &rows[router / group * buffers + buffer].words[router % group];
  }

  void occupy(std::size_t router) {
    occupied[router / group] = 1;
    reach = std::max(reach, router / group + 1);
  }

  // Crosses each dimension and delivers. Returns whether any message is left.
  bool finish_petit_cycle();

  unsigned buffers;
  std::vector<Row> rows;
  std::vector<std::uint32_t> held;     // between petit cycles
  std::vector<std::uint8_t> occupied;  // for each group: it may hold a message
  std::size_t reach = 0;               // no later group is occupied
  std::uint64_t hops = 0;
  std::uint64_t misroutes = 0;
};

}  // namespace oldiron::cm2
