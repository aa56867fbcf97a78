#pragma once

#include <optional>

#include "platforms/cpu/x87/real.hpp"

namespace oldiron::cpu::x87 {

// y * log2(x), or y * log2(1 + x), in fixed point. Simulators take a logarithm for every event.
// Nothing unless it is sure of all 64 bits, which it is for 99 arguments in 100.
std::optional<Real> quick_times_log2(Real y, Real x, bool plus_one, Environment& environment);

// These three are in quadruple precision, in transcendental.cpp.
Real slow_times_log2(Real y, Real x, bool plus_one, Environment& environment);
// log2(numerator / 2^16), to 112 bits of fraction, for a quotient from 1/2 to 1. Without its sign.
Wide slow_log2(std::uint32_t numerator);
// 1 / ln 2, to as many.
Wide slow_log2_of_e();

}  // namespace oldiron::cpu::x87
