#pragma once

#include <cstdint>
#include <vector>

namespace oldiron::cm2 {

constexpr unsigned chip_bits = 4;  // 16 processors share a router

// A grid of virtual processors. A send address is the coordinates side by side, axis 0 lowest. Its
// low bits choose a bank of one physical processor, the next four the processor, and the rest a
// chip.
class Geometry {
 public:
  struct Axis {
    unsigned shift;
    unsigned bits;

    std::uint32_t mask() const { return ((1U << bits) - 1) << shift; }
    // The grid wraps round.
    std::uint32_t neighbour(std::uint32_t address, bool upward) const {
      const std::uint32_t moved = upward ? address + (1U << shift) : address - (1U << shift);
      return (address & ~mask()) | (moved & mask());
    }
  };

  // Throws cpu::Fault.
  Geometry(const std::vector<std::uint32_t>& sides, std::uint32_t physical_processors);

  unsigned address_bits() const { return address_bits_; }
  std::uint32_t processors() const { return 1U << address_bits_; }
  unsigned bank_bits() const { return bank_bits_; }
  std::uint32_t banks() const { return 1U << bank_bits_; }
  unsigned physical_bits() const { return address_bits_ - bank_bits_; }

  std::size_t rank() const { return axes_.size(); }
  // Throws cpu::Fault.
  Axis axis(std::uint32_t number) const;
  // How many of the axis's bits lie within one physical processor.
  unsigned bank_bits_of(Axis axis) const;

  // Chips are laid along each axis in Gray code, so that neighbours are one wire apart.
  struct Routers {
    std::uint32_t below_axis_tops;
    unsigned shift;

    std::uint32_t of(std::uint32_t address) const {
      return (address ^ (address >> 1U & below_axis_tops)) >> shift;
    }
  };
  Routers routers() const { return {below_axis_tops_, bank_bits_ + chip_bits}; }

 private:
  std::vector<Axis> axes_;
  unsigned address_bits_ = 0;
  unsigned bank_bits_ = 0;
  std::uint32_t below_axis_tops_ = UINT32_MAX;
};

}  // namespace oldiron::cm2
