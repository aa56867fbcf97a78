#pragma once

// The geometry of a sector, which is a square of cells, and of the eight round it.

#include <cstdint>

namespace oldiron::sharks {

constexpr int sector_side = 4;
constexpr unsigned sector_cells = sector_side * sector_side;
// A bit for each of a sector's cells.
using Cells = std::uint16_t;

// Outputs lead to the neighbours row by row, and last to the sector itself, so that what it tells
// itself is served after all else that comes at that time.
constexpr unsigned neighbours = 8;
constexpr unsigned itself = neighbours;

constexpr unsigned output_toward(int east, int south) {
  const auto place = static_cast<unsigned>(3 * south + east + 4);
  if (place == 4) return itself;
  return place < 4 ? place : place - 1;
}
constexpr unsigned opposite(unsigned output) { return neighbours - 1 - output; }

// Counted from a sector's corner, and in it or in a neighbour.
struct Point {
  int x;
  int y;

  static constexpr Point of(unsigned cell) {
    return {static_cast<int>(cell % sector_side), static_cast<int>(cell / sector_side)};
  }
  constexpr unsigned sector() const { return output_toward(sectors_to(x), sectors_to(y)); }
  constexpr std::uint8_t cell() const {
    return static_cast<std::uint8_t>(within(y) * sector_side + within(x));
  }

 private:
  static constexpr int sectors_to(int along) { return along < 0 ? -1 : along >= sector_side; }
  static constexpr unsigned within(int along) { return static_cast<unsigned>(along) % sector_side; }
};

}  // namespace oldiron::sharks
