#pragma once

#include <bit>
#include <cstdint>
#include <vector>

#include "platforms/cache/tag_array.hpp"

namespace oldiron::symmetry {

// Which of up to 32 caches may have a line. It spares the host the snoops that would find nothing,
// and is no part of the hardware. Lines that are `period()` bytes apart share an entry.
class SnoopFilter {
 public:
  explicit SnoopFilter(unsigned line_bytes)
      : line_shift_(static_cast<unsigned>(std::countr_zero(line_bytes))) {}

  // The lines of one entry must all fall into one set of each cache.
  void make_room(std::size_t sets) { holders_.resize(std::max(holders_.size(), sets)); }
  cache::Address period() const { return cache::Address{holders_.size()} << line_shift_; }

  // A bit for each cache.
  std::uint32_t& holders(cache::Address address) {
    return holders_[address >> line_shift_ & (holders_.size() - 1)];
  }

 private:
  unsigned line_shift_;
  std::vector<std::uint32_t> holders_ = std::vector<std::uint32_t>(1U << 16U);
};

}  // namespace oldiron::symmetry
