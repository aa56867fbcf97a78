#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <span>
#include <vector>

#include "platforms/cache/protocol.hpp"

namespace oldiron::cache {

using Address = std::uint64_t;

// All three are powers of two.
struct Geometry {
  std::uint32_t bytes = 0;
  std::uint32_t ways = 0;
  std::uint32_t line_bytes = 0;

  std::uint32_t sets() const { return bytes / ways / line_bytes; }
};

// Which lines a set-associative cache holds, with least-recently-used replacement.
class TagArray {
 public:
  struct Line {
    Address address = 0;
    State state = State::invalid;
  };

  explicit TagArray(Geometry geometry)
      : lines_(geometry.bytes / geometry.line_bytes),
        ways_(geometry.ways),
        line_shift_(static_cast<unsigned>(std::countr_zero(geometry.line_bytes))),
        set_mask_(geometry.sets() - 1) {}

  Address line_of(Address address) const { return address >> line_shift_ << line_shift_; }

  // Null if the line is not here.
  Line* find(Address address) {
    const Address wanted = line_of(address);
    for (Line& line : set_of(address)) {
      if (line.address == wanted && line.state != State::invalid) return &line;
    }
    return nullptr;
  }

  // Marks a line as just used. It may move, so its new place is returned.
  Line& touch(Line& line, Address address) {
    Line* first = set_of(address).data();
    for (Line* place = &line; place != first; --place) std::swap(place[0], place[-1]);
    return *first;
  }

  Line& victim(Address address) {
    const std::span<Line> set = set_of(address);
    const auto empty = std::ranges::find(set, State::invalid, &Line::state);
    return empty != set.end() ? *empty : set.back();
  }

 private:
  // The most recently used line comes first.
  std::span<Line> set_of(Address address) {
    return {&lines_[(address >> line_shift_ & set_mask_) * ways_], ways_};
  }

  std::vector<Line> lines_;
  std::size_t ways_;
  unsigned line_shift_;
  Address set_mask_;
};

}  // namespace oldiron::cache
