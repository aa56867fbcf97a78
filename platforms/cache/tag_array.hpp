#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <random>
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

struct Replacement {
  enum Policy : std::uint8_t { lru, fifo, random };
  Policy policy = lru;
  std::uint64_t seed = 0;
};

// Which lines a set-associative cache holds.
class TagArray {
 public:
  struct Line {
    Address address = 0;
    State state = State::invalid;
  };

  explicit TagArray(Geometry geometry, Replacement replacement = {})
      : lines_(geometry.bytes / geometry.line_bytes),
        ways_(geometry.ways),
        line_shift_(static_cast<unsigned>(std::countr_zero(geometry.line_bytes))),
        set_mask_(geometry.sets() - 1),
        policy_(replacement.policy),
        random_(static_cast<std::uint32_t>(std::mt19937_64(replacement.seed)())) {}

  Address line_of(Address address) const { return address >> line_shift_ << line_shift_; }

  std::span<const std::byte> bytes() const { return std::as_bytes(std::span(lines_)); }

  // Whether a new line always spares the one that was used last.
  bool spares_last_used() const { return policy_ == Replacement::lru && ways_ > 1; }

  // Null if the line is not here.
  Line* find(Address address) {
    const Address wanted = line_of(address);
    for (Line& line : set_of(address)) {
      if (line.address == wanted && line.state != State::invalid) return &line;
    }
    return nullptr;
  }

  // Whether its set has a line that is a multiple of `period`, a power of two, away from it.
  bool has_any_alias(Address address, Address period) {
    return std::ranges::any_of(set_of(address), [&](const Line& line) {
      return line.state != State::invalid &&
             ((line.address ^ line_of(address)) & (period - 1)) == 0;
    });
  }

  // Marks a line as just used. It may move, so its new place is returned.
  Line& touch(Line& line, Address address) {
    return policy_ == Replacement::lru ? put_first(line, address) : line;
  }

  // The place for a new line, which still holds the line that must make way, if any.
  Line& victim(Address address) {
    const std::span<Line> set = set_of(address);
    const auto empty = std::ranges::find(set, State::invalid, &Line::state);
    if (empty != set.end()) return put_first(*empty, address);
    return put_first(policy_ == Replacement::random ? set[random_() % ways_] : set.back(), address);
  }

 private:
  Line& put_first(Line& line, Address address) {
    Line* first = set_of(address).data();
    for (Line* place = &line; place != first; --place) std::swap(place[0], place[-1]);
    return *first;
  }

  // The line that was used last comes first, or under FIFO the one that was filled last.
  std::span<Line> set_of(Address address) {
    return {&lines_[(address >> line_shift_ & set_mask_) * ways_], ways_};
  }

  std::vector<Line> lines_;
  std::size_t ways_;
  unsigned line_shift_;
  Address set_mask_;
  Replacement::Policy policy_;
  std::minstd_rand random_;
};

}  // namespace oldiron::cache
