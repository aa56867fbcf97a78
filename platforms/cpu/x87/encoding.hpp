#pragma once

// The forms that the 80387's numbers take in memory.

#include <array>
#include <cstdint>

#include "platforms/cpu/x87/real.hpp"

namespace oldiron::cpu::x87 {

using TenBytes = std::array<std::uint8_t, 10>;

// IEEE single and double precision.
Real from_ieee(Format format, std::uint64_t bits);
std::uint64_t to_ieee(Format format, Real value, Environment& environment);

Real from_extended(const TenBytes& bytes);
TenBytes to_extended(Real value);

Real from_integer(std::int64_t value);
// What does not fit in `bits` becomes the most negative integer, and is invalid.
std::int64_t to_integer(Real value, unsigned bits, Environment& environment);

Real from_packed_decimal(const TenBytes& bytes);
TenBytes to_packed_decimal(Real value, Environment& environment);

}  // namespace oldiron::cpu::x87
