#pragma once

#include "platforms/cpu/x87/real.hpp"

namespace oldiron::cpu::x87 {

// All round to 64 bits, whatever the precision control says.
Real sine(Real x, Environment& environment);
Real cosine(Real x, Environment& environment);
Real tangent(Real x, Environment& environment);
Real two_to_the_minus_one(Real x, Environment& environment);
Real arctangent(Real y, Real x, Environment& environment);
Real times_log2(Real y, Real x, Environment& environment);
Real times_log2_of_one_plus(Real y, Real x, Environment& environment);

enum class Constant : std::uint8_t { one, log2_10, log2_e, pi, log10_2, ln_2, zero };
Real constant(Constant which, Rounding rounding);

}  // namespace oldiron::cpu::x87
