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

  std::size_t count() const {
    std::size_t found = 0;
    for (const std::uint32_t tile : tiles()) {
      for (const std::uint64_t word : planes_[tile].words)
        found += static_cast<std::size_t>(std::popcount(word));
    }
    return found;
  }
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

  // In rising order. It lasts until the next call.
  std::span<const std::uint32_t> processors() const {
    if (list_.size() < used_ * tile_processors) list_.resize(used_ * tile_processors);
    return {list_.data(), list_processors(planes(), tiles(), list_.data())};
  }

 private:
  std::vector<Plane> planes_;
  std::vector<std::uint32_t> tiles_;
  std::size_t used_ = 0;
  mutable std::vector<std::uint32_t> list_;
};

}  // namespace oldiron::cm2
