#pragma once

#include <bit>
#include <vector>

#include "platforms/cm2/planes.hpp"

namespace oldiron::cm2 {

// Some of the processors: a bit for each, and the tiles that have any.
class Selection {
 public:
  explicit Selection(std::size_t tiles) : planes_(tiles), tiles_(tiles) {}

  Plane* planes() { return planes_.data(); }
  const Plane* planes() const { return planes_.data(); }
  Tiles tiles() const { return {tiles_.data(), used_}; }
  bool empty() const { return used_ == 0; }

  // After the planes have changed, in no other tiles than these.
  void recount(Tiles changed) { used_ = keep_tiles(planes(), planes(), changed, tiles_.data()); }

  bool has(std::uint32_t processor) const {
    return planes_[processor / tile_processors][processor % tile_processors];
  }
  // To be followed by recount().
  void add(std::uint32_t processor) {
    planes_[processor / tile_processors].set(processor % tile_processors, true);
  }
  void clear() {
    for (const std::uint32_t tile : tiles()) planes_[tile] = {};
    used_ = 0;
  }

  // In rising order.
  template <class Action>
  void for_each(Action action) const {
    for (const std::uint32_t tile : tiles()) {
      std::uint32_t first = tile * tile_processors;
      for (const std::uint64_t word : planes_[tile].words) {
        for (std::uint64_t left = word; left != 0; left &= left - 1) {
          action(first + static_cast<std::uint32_t>(std::countr_zero(left)));
        }
        first += 64;
      }
    }
  }

 private:
  std::vector<Plane> planes_;
  std::vector<std::uint32_t> tiles_;
  std::size_t used_ = 0;
};

}  // namespace oldiron::cm2
