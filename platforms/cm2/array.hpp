#pragma once

#include <array>
#include <vector>

#include "platforms/cm2/geometry.hpp"
#include "platforms/cm2/meter.hpp"
#include "platforms/cm2/selection.hpp"

namespace oldiron::cm2 {

// The bit-serial processors, as one set of virtual processors sees them: their flags, and the bit
// cycles that they execute. The hardware repeats each cycle for every bank, and so does the meter.
class Array {
 public:
  // All processors start selected.
  Array(Geometry its_geometry, const Timing& its_timing, Meter& its_meter);

  void execute(const Sweep& sweep);
  // The global OR wire, over the selected processors.
  bool any(Flag flag);

  const Selection& selected() const { return context_; }
  const Selection& everyone() const { return everyone_; }
  std::size_t tiles() const { return geometry.processors() / tile_processors; }

  // Memory for the microcode's own use, until the next call.
  Bits scratch(unsigned length);
  // For the processors that one instruction reaches, and likewise until the next.
  Selection& spare_selection();

  const Geometry geometry;
  const Timing& timing;
  Meter& meter;

 private:
  Bits planes_of(Flag flag);

  Selection context_;
  Selection everyone_;
  Selection spare_;
  Plane zeros_;
  std::array<std::vector<Plane>, 3> flags_;  // test, carry and gate
  std::vector<Plane> scratch_;
  std::vector<std::uint32_t> tiles_found_;
};

}  // namespace oldiron::cm2
