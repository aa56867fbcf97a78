#pragma once

// The 80387's numbers, in software, so that every host computes the same bits.

#include <array>
#include <compare>
#include <cstdint>
#include <optional>

namespace oldiron::cpu::x87 {

__extension__ using Wide = unsigned __int128;

struct Real {
  enum class Kind : std::uint8_t { zero, finite, infinity, nan };
  static constexpr std::uint64_t integer_bit = std::uint64_t{1} << 63U;
  static constexpr std::uint64_t quiet_bit = integer_bit >> 1U;

  // A finite value is significand * 2^(exponent - 63), with the integer bit set even if denormal.
  std::uint64_t significand = 0;
  std::int32_t exponent = 0;
  Kind kind = Kind::zero;
  bool negative = false;

  static constexpr Real zero(bool negative) { return {0, 0, Kind::zero, negative}; }
  static constexpr Real infinity(bool negative) {
    return {integer_bit, 0, Kind::infinity, negative};
  }
  static constexpr Real indefinite() { return {integer_bit | quiet_bit, 0, Kind::nan, true}; }

  bool is_zero() const { return kind == Kind::zero; }
  bool is_finite() const { return kind == Kind::finite; }
  bool is_infinite() const { return kind == Kind::infinity; }
  bool is_nan() const { return kind == Kind::nan; }
  bool is_signalling() const { return is_nan() && (significand & quiet_bit) == 0; }
  Real negated() const { return {significand, exponent, kind, !negative}; }
  bool operator==(const Real&) const = default;  // the same bits, not the same value
};

struct Format {
  int precision;
  int max_exponent;
  int min_exponent() const { return 1 - max_exponent; }
};
constexpr Format single_format{24, 127};
constexpr Format double_format{53, 1023};
constexpr Format extended_format{64, 16383};

enum class Rounding : std::uint8_t { nearest, down, up, toward_zero };

// The status word's exception bits.
enum Exception : std::uint16_t {
  invalid = 0x01,
  divide_by_zero = 0x04,
  overflow = 0x08,
  underflow = 0x10,
  inexact = 0x20,
  stack_fault = 0x40,
};

// How to round, and what went wrong. Exceptions get their masked response.
struct Environment {
  Format format = extended_format;
  Rounding rounding = Rounding::nearest;
  std::uint16_t raised = 0;

  Real invalid_operation() {
    raised |= invalid;
    return Real::indefinite();
  }
};

// Rounds magnitude * 2^scale. The lowest bit of `magnitude` stands for all that was lost before.
Real round_to(Format format, bool negative, Wide magnitude, int scale, Environment& environment);
Real round_to(Format format, Real value, Environment& environment);
Real round_to_integer(Real value, Environment& environment);
// The result of an operation on two values, one or both of which are NaN.
Real propagate_nan(Real left, Real right, Environment& environment);

Real add(Real left, Real right, Environment& environment);
Real subtract(Real left, Real right, Environment& environment);
Real multiply(Real left, Real right, Environment& environment);
Real divide(Real left, Real right, Environment& environment);
Real square_root(Real value, Environment& environment);
Real scale(Real value, Real power, Environment& environment);
std::partial_ordering compare(Real left, Real right);

struct Remainder {
  Real value;
  unsigned quotient = 0;  // its low bits
};
Remainder remainder(Real dividend, Real divisor, bool nearest, Environment& environment);

}  // namespace oldiron::cpu::x87
