// Computed in quadruple precision, which the C library does in software. The host's own x87 would
// give last bits that depend on who made it.

#include "platforms/cpu/x87/transcendental.hpp"

#include <bit>
#include <cfloat>

#include "platforms/cpu/x87/quick_log.hpp"

namespace oldiron::cpu::x87 {

#if LDBL_MANT_DIG == 113
using Quad = long double;
#else
__extension__ using Quad = __float128;
#endif

// The C library declares these only to some compilers.
Quad quad_sin(Quad) __asm__("sinf128");
Quad quad_cos(Quad) __asm__("cosf128");
Quad quad_tan(Quad) __asm__("tanf128");
Quad quad_atan2(Quad, Quad) __asm__("atan2f128");
Quad quad_log2(Quad) __asm__("log2f128");
Quad quad_log1p(Quad) __asm__("log1pf128");
Quad quad_expm1(Quad) __asm__("expm1f128");
Quad quad_ldexp(Quad, int) __asm__("ldexpf128");

namespace {

constexpr int fraction_bits = 112;
constexpr int bias = 16383;
constexpr unsigned special_exponent = 0x7fff;

Quad to_quad(Real value) {
  const Quad magnitude =
      value.is_infinite() ? std::bit_cast<Quad>(Wide{special_exponent} << fraction_bits)
                          : quad_ldexp(static_cast<Quad>(value.significand), value.exponent - 63);
  return value.negative ? -magnitude : magnitude;
}

Real from_quad(Quad value, Environment& environment) {
  const auto bits = std::bit_cast<Wide>(value);
  const bool negative = bits >> 127U != 0;
  const auto biased = static_cast<unsigned>(bits >> fraction_bits) & special_exponent;
  const Wide integer_bit = Wide{1} << fraction_bits;
  const Wide fraction = bits & (integer_bit - 1);
  if (biased == special_exponent) {
    return fraction == 0 ? Real::infinity(negative) : environment.invalid_operation();
  }
  const int scale = static_cast<int>(biased == 0 ? 1 : biased) - bias - fraction_bits;
  return round_to(extended_format, negative, biased == 0 ? fraction : fraction | integer_bit, scale,
                  environment);
}

template <class Function>
Real apply(Real y, Real x, Environment& environment, Function function) {
  if (x.is_nan() || y.is_nan()) return propagate_nan(y, x, environment);
  return from_quad(function(to_quad(y), to_quad(x)), environment);
}

Real apply(Real x, Environment& environment, Quad (*function)(Quad)) {
  return apply(x, x, environment, [&](Quad /*y*/, Quad value) { return function(value); });
}

Quad ln_2() {
  static const Quad value = quad_log1p(1);
  return value;
}

}  // namespace

Real sine(Real x, Environment& environment) { return apply(x, environment, quad_sin); }
Real cosine(Real x, Environment& environment) { return apply(x, environment, quad_cos); }
Real tangent(Real x, Environment& environment) { return apply(x, environment, quad_tan); }

Real two_to_the_minus_one(Real x, Environment& environment) {
  return apply(x, environment, [](Quad power) { return quad_expm1(power * ln_2()); });
}

Real arctangent(Real y, Real x, Environment& environment) {
  return apply(y, x, environment, quad_atan2);
}

Real slow_times_log2(Real y, Real x, bool plus_one, Environment& environment) {
  if (plus_one)
    return apply(y, x, environment, [](Quad a, Quad b) { return a * quad_log1p(b) / ln_2(); });
  if (x.is_zero() && y.is_finite()) environment.raised |= divide_by_zero;
  return apply(y, x, environment, [](Quad a, Quad b) { return a * quad_log2(b); });
}

Real times_log2(Real y, Real x, Environment& environment) {
  const std::optional<Real> quick = quick_times_log2(y, x, false, environment);
  return quick ? *quick : slow_times_log2(y, x, false, environment);
}

Real times_log2_of_one_plus(Real y, Real x, Environment& environment) {
  const std::optional<Real> quick = quick_times_log2(y, x, true, environment);
  return quick ? *quick : slow_times_log2(y, x, true, environment);
}

Wide slow_log2(std::uint32_t numerator) {
  return static_cast<Wide>(quad_ldexp(-quad_log2(quad_ldexp(numerator, -16)), fraction_bits));
}

Wide slow_log2_of_e() { return static_cast<Wide>(quad_ldexp(1 / ln_2(), fraction_bits)); }

Real constant(Constant which, Rounding rounding) {
  static const Quad log2_10 = quad_log2(10);
  static const std::array<Quad, 7> values{1,           log2_10, 1 / ln_2(), quad_atan2(0, -1),
                                          1 / log2_10, ln_2(),  0};
  Environment environment{.rounding = rounding};
  return from_quad(values[static_cast<unsigned>(which)], environment);
}

}  // namespace oldiron::cpu::x87
