#include "platforms/cm2/geometry.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>

#include "platforms/cpu/fault.hpp"

namespace oldiron::cm2 {
namespace {

constexpr unsigned most_address_bits = 24;

}  // namespace

Geometry::Geometry(const std::vector<std::uint32_t>& sides, std::uint32_t physical_processors) {
  const auto impossible = [&](const std::string& cause) {
    return cpu::Fault(fmt::format("a geometry of {} {}", fmt::join(sides, " x "), cause));
  };
  for (const std::uint32_t side : sides) {
    if (!std::has_single_bit(side)) throw impossible("has a side that is not a power of two");
    axes_.push_back({address_bits_, static_cast<unsigned>(std::countr_zero(side))});
    address_bits_ += axes_.back().bits;
    if (address_bits_ > most_address_bits) {
      throw impossible(fmt::format("has more than {} processors", 1U << most_address_bits));
    }
    if (side > 1) below_axis_tops_ &= ~(1U << (address_bits_ - 1));
  }
  if (processors() < physical_processors) {
    throw impossible(
        fmt::format("is smaller than the machine's {} processors", physical_processors));
  }
  bank_bits_ = static_cast<unsigned>(std::countr_zero(processors() / physical_processors));
}

Geometry::Axis Geometry::axis(std::uint32_t number) const {
  if (number < rank()) return axes_[number];
  throw cpu::Fault(
      fmt::format("no axis {} in a geometry of rank {}", static_cast<int>(number), rank()));
}

unsigned Geometry::bank_bits_of(Axis axis) const {
  return std::clamp(bank_bits_, axis.shift, axis.shift + axis.bits) - axis.shift;
}

}  // namespace oldiron::cm2
