#include "platforms/cpu/x87/real.hpp"

#include <algorithm>
#include <bit>
#include <tuple>
#include <utility>

namespace oldiron::cpu::x87 {
namespace {

int leading_zeros(Wide value) {
  const auto high = static_cast<std::uint64_t>(value >> 64U);
  return high != 0 ? std::countl_zero(high)
                   : 64 + std::countl_zero(static_cast<std::uint64_t>(value));
}

// Whatever is shifted out leaves a trace in the lowest bit.
Wide shift_right_sticky(Wide value, int count) {
  if (count >= 128) return value != 0 ? 1 : 0;
  const Wide kept = value >> count;
  return kept | (kept << count != value ? 1 : 0);
}

struct Rounded {
  Wide kept;
  bool lost;
};

// Drops the low `count` bits, of which there are at least two.
Rounded drop_bits(Wide value, int count, bool negative, Rounding rounding) {
  const Wide guarded = shift_right_sticky(value, count - 2);
  const auto rest = static_cast<unsigned>(guarded & 3U);
  const Wide kept = guarded >> 2U;
  const bool away = rounding == Rounding::nearest
                        ? rest > 2 || (rest == 2 && (kept & 1U) != 0)
                        : rest != 0 && rounding == (negative ? Rounding::down : Rounding::up);
  return {kept + (away ? 1 : 0), rest != 0};
}

// `magnitude` has no more than 64 significant bits.
Real exactly(bool negative, Wide magnitude, int scale) {
  if (magnitude == 0) return Real::zero(negative);
  const int zeros = leading_zeros(magnitude);
  return {static_cast<std::uint64_t>(magnitude << zeros >> 64U), scale + 127 - zeros,
          Real::Kind::finite, negative};
}

Real overflowed(Format format, bool negative, Environment& environment) {
  environment.raised |= overflow | inexact;
  if (environment.rounding == Rounding::nearest ||
      environment.rounding == (negative ? Rounding::down : Rounding::up)) {
    return Real::infinity(negative);
  }
  return {UINT64_MAX << (64 - format.precision), format.max_exponent, Real::Kind::finite, negative};
}

std::strong_ordering compare_magnitudes(Real left, Real right) {
  return std::tie(left.kind, left.exponent, left.significand) <=>
         std::tie(right.kind, right.exponent, right.significand);
}

}  // namespace

Real round_to(Format format, bool negative, Wide magnitude, int scale, Environment& environment) {
  if (magnitude == 0) return Real::zero(negative);
  const int zeros = leading_zeros(magnitude);
  const int missing = std::max(0, format.min_exponent() - (scale + 127 - zeros));
  const int dropped = 128 - format.precision + missing;
  const auto [kept, lost] = drop_bits(magnitude << zeros, dropped, negative, environment.rounding);
  const Real result = exactly(negative, kept, scale - zeros + dropped);
  if (lost) environment.raised |= missing > 0 ? inexact | underflow : inexact;
  return result.exponent > format.max_exponent ? overflowed(format, negative, environment) : result;
}

Real round_to(Format format, Real value, Environment& environment) {
  if (value.is_nan()) return propagate_nan(value, value, environment);
  if (!value.is_finite()) return value;
  return round_to(format, value.negative, value.significand, value.exponent - 63, environment);
}

Real round_to_integer(Real value, Environment& environment) {
  if (value.is_nan()) return propagate_nan(value, value, environment);
  if (!value.is_finite() || value.exponent >= 63) return value;
  const auto [kept, lost] = drop_bits(Wide{value.significand} << 64U, 127 - value.exponent,
                                      value.negative, environment.rounding);
  if (lost) environment.raised |= inexact;
  return exactly(value.negative, kept, 0);
}

Real propagate_nan(Real left, Real right, Environment& environment) {
  if (left.is_signalling() || right.is_signalling()) environment.raised |= invalid;
  const auto rank = [](Real value) {
    return std::tuple(value.is_nan(), value.significand, !value.negative);
  };
  Real result = rank(left) >= rank(right) ? left : right;
  result.significand |= Real::quiet_bit;
  return result;
}

Real add(Real left, Real right, Environment& environment) {
  if (left.is_nan() || right.is_nan()) return propagate_nan(left, right, environment);
  const std::strong_ordering order = compare_magnitudes(left, right);
  if (order < 0) std::swap(left, right);
  const bool opposed = left.negative != right.negative;
  if (opposed && order == 0) {
    return left.is_infinite() ? environment.invalid_operation()
                              : Real::zero(environment.rounding == Rounding::down);
  }
  if (!left.is_finite() || right.is_zero()) return round_to(environment.format, left, environment);
  const Wide larger = Wide{left.significand} << 63U;
  const Wide smaller =
      shift_right_sticky(Wide{right.significand} << 63U, left.exponent - right.exponent);
  return round_to(environment.format, left.negative, opposed ? larger - smaller : larger + smaller,
                  left.exponent - 126, environment);
}

Real subtract(Real left, Real right, Environment& environment) {
  return add(left, right.is_nan() ? right : right.negated(), environment);
}

Real multiply(Real left, Real right, Environment& environment) {
  if (left.is_nan() || right.is_nan()) return propagate_nan(left, right, environment);
  const bool negative = left.negative != right.negative;
  if (left.is_infinite() || right.is_infinite()) {
    return left.is_zero() || right.is_zero() ? environment.invalid_operation()
                                             : Real::infinity(negative);
  }
  return round_to(environment.format, negative, Wide{left.significand} * right.significand,
                  left.exponent + right.exponent - 126, environment);
}

Real divide(Real left, Real right, Environment& environment) {
  if (left.is_nan() || right.is_nan()) return propagate_nan(left, right, environment);
  const bool negative = left.negative != right.negative;
  if (left.kind == right.kind && !left.is_finite()) return environment.invalid_operation();
  if (left.is_finite() && right.is_zero()) environment.raised |= divide_by_zero;
  if (left.is_infinite() || right.is_zero()) return Real::infinity(negative);
  if (left.is_zero() || right.is_infinite()) return Real::zero(negative);
  // Two steps of long division give 96 quotient bits.
  const Wide first = Wide{left.significand} << 64U;
  const Wide second = first % right.significand << 32U;
  const Wide quotient = (first / right.significand << 32U) + second / right.significand;
  return round_to(environment.format, negative, quotient | (second % right.significand != 0),
                  left.exponent - right.exponent - 96, environment);
}

Real square_root(Real value, Environment& environment) {
  if (value.is_nan()) return propagate_nan(value, value, environment);
  if (value.is_zero()) return value;
  if (value.negative) return environment.invalid_operation();
  if (value.is_infinite()) return value;
  // One bit of the root for each two of the radicand, by the schoolbook method.
  constexpr int root_bits = 68;
  Wide radicand = Wide{value.significand} << (63 + (value.exponent & 1));
  Wide root = 0;
  Wide rest = 0;
  for (int bit = 0; bit < root_bits; ++bit, radicand <<= 2U) {
    rest = rest << 2U | radicand >> 126U;
    const Wide trial = root << 2U | 1U;
    root <<= 1U;
    if (rest >= trial) {
      rest -= trial;
      root |= 1U;
    }
  }
  return round_to(environment.format, false, root | (rest != 0),
                  (value.exponent >> 1) - (root_bits - 1), environment);
}

Real scale(Real value, Real power, Environment& environment) {
  if (value.is_nan() || power.is_nan()) return propagate_nan(value, power, environment);
  if (power.is_infinite()) {
    if (power.negative ? value.is_infinite() : value.is_zero()) {
      return environment.invalid_operation();
    }
    return power.negative ? Real::zero(value.negative) : Real::infinity(value.negative);
  }
  if (!value.is_finite() || power.is_zero() || power.exponent < 0) return value;
  constexpr int beyond_any_range = 20;
  const auto steps =
      static_cast<int>(power.significand >> (63 - std::min(power.exponent, beyond_any_range)));
  value.exponent += power.negative ? -steps : steps;
  return round_to(extended_format, value, environment);
}

std::partial_ordering compare(Real left, Real right) {
  if (left.is_nan() || right.is_nan()) return std::partial_ordering::unordered;
  if (left.is_zero() && right.is_zero()) return std::partial_ordering::equivalent;
  if (left.negative != right.negative) return right.negative <=> left.negative;
  if (left.negative) std::swap(left, right);
  return compare_magnitudes(left, right);
}

// The whole reduction at once, where the 80387 may ask to be called again.
Remainder remainder(Real dividend, Real divisor, bool nearest, Environment& environment) {
  if (dividend.is_nan() || divisor.is_nan()) return {propagate_nan(dividend, divisor, environment)};
  if (dividend.is_infinite() || divisor.is_zero()) return {environment.invalid_operation()};
  const int steps = dividend.exponent - divisor.exponent;
  if (dividend.is_zero() || divisor.is_infinite() || steps < -1) return {dividend};
  const Wide modulus = Wide{divisor.significand} << 1U;
  Wide rest = dividend.significand;
  unsigned quotient = 0;
  for (int step = 0; step <= steps; ++step) {
    rest <<= 1U;
    quotient <<= 1U;
    if (rest >= modulus) {
      rest -= modulus;
      quotient |= 1U;
    }
  }
  const bool past_half = 2 * rest > modulus || (2 * rest == modulus && quotient % 2 == 1);
  if (nearest && past_half) {
    return {exactly(!dividend.negative, modulus - rest, divisor.exponent - 64), quotient + 1};
  }
  return {exactly(dividend.negative, rest, divisor.exponent - 64), quotient};
}

}  // namespace oldiron::cpu::x87
