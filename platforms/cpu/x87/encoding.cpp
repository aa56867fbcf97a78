#include "platforms/cpu/x87/encoding.hpp"

#include <bit>
#include <cstring>

namespace oldiron::cpu::x87 {
namespace {

constexpr int decimal_bytes = 9;
constexpr std::uint8_t decimal_minus = 0x80;

// The three fields of every binary format, with the integer bit written out.
struct Fields {
  bool negative;
  unsigned biased_exponent;
  std::uint64_t significand;
};

unsigned special_exponent(Format format) { return 2 * format.max_exponent + 1; }

Real from_fields(Format format, Fields fields) {
  const auto [negative, biased, significand] = fields;
  if (biased == special_exponent(format)) {
    const bool infinite = significand == Real::integer_bit;
    return {significand, 0, infinite ? Real::Kind::infinity : Real::Kind::nan, negative};
  }
  if (significand == 0) return Real::zero(negative);
  const int zeros = std::countl_zero(significand);
  const int exponent = static_cast<int>(biased == 0 ? 1 : biased) - format.max_exponent - zeros;
  return {significand << zeros, exponent, Real::Kind::finite, negative};
}

// `value` fits the format.
Fields to_fields(Format format, Real value) {
  if (value.is_zero()) return {value.negative, 0, 0};
  if (!value.is_finite()) return {value.negative, special_exponent(format), value.significand};
  const int missing = format.min_exponent() - value.exponent;
  if (missing > 0) return {value.negative, 0, value.significand >> missing};
  return {value.negative, static_cast<unsigned>(value.exponent + format.max_exponent),
          value.significand};
}

int sign_position(Format format) {
  return format.precision - 1 + std::popcount(special_exponent(format));
}

// The magnitude of `value` rounded to an integer, if that is at most `limit`.
std::optional<std::uint64_t> whole_magnitude(Real value, std::uint64_t limit,
                                             Environment& environment) {
  Environment trial = environment;
  const Real whole = round_to_integer(value, trial);
  const bool small = whole.is_zero() || (whole.is_finite() && whole.exponent < 64);
  const std::uint64_t magnitude = small ? whole.significand >> (63 - whole.exponent) : 0;
  if (!small || magnitude > limit) {
    environment.raised |= invalid;
    return std::nullopt;
  }
  environment = trial;
  return magnitude;
}

}  // namespace

Real from_ieee(Format format, std::uint64_t bits) {
  const unsigned biased =
      static_cast<unsigned>(bits >> (format.precision - 1)) & special_exponent(format);
  const std::uint64_t fraction = bits << (64 - format.precision) & ~Real::integer_bit;
  return from_fields(format, {(bits >> sign_position(format) & 1U) != 0, biased,
                              fraction | (biased != 0 ? Real::integer_bit : 0)});
}

std::uint64_t to_ieee(Format format, Real value, Environment& environment) {
  const Fields fields = to_fields(format, round_to(format, value, environment));
  return std::uint64_t{fields.negative} << sign_position(format) |
         std::uint64_t{fields.biased_exponent} << (format.precision - 1) |
         (fields.significand & ~Real::integer_bit) >> (64 - format.precision);
}

Real from_extended(const TenBytes& bytes) {
  std::uint64_t significand = 0;
  std::memcpy(&significand, bytes.data(), sizeof significand);
  const unsigned top = bytes[9] * 256U + bytes[8];
  return from_fields(extended_format, {top >= 0x8000, top % 0x8000, significand});
}

TenBytes to_extended(Real value) {
  const Fields fields = to_fields(extended_format, value);
  TenBytes bytes{};
  std::memcpy(bytes.data(), &fields.significand, sizeof fields.significand);
  bytes[8] = static_cast<std::uint8_t>(fields.biased_exponent);
  bytes[9] = static_cast<std::uint8_t>(fields.biased_exponent >> 8U | (fields.negative ? 0x80 : 0));
  return bytes;
}

Real from_integer(std::int64_t value) {
  const auto bits = static_cast<std::uint64_t>(value);
  const auto biased = static_cast<unsigned>(extended_format.max_exponent + 63);
  return from_fields(extended_format, {value < 0, biased, value < 0 ? -bits : bits});
}

std::int64_t to_integer(Real value, unsigned bits, Environment& environment) {
  const std::uint64_t half_range = std::uint64_t{1} << (bits - 1);
  const auto magnitude = whole_magnitude(value, half_range - (value.negative ? 0 : 1), environment);
  if (!magnitude) return static_cast<std::int64_t>(-half_range);
  return static_cast<std::int64_t>(value.negative ? -*magnitude : *magnitude);
}

Real from_packed_decimal(const TenBytes& bytes) {
  std::int64_t magnitude = 0;
  for (int place = decimal_bytes - 1; place >= 0; --place) {
    magnitude = magnitude * 100 + (bytes[place] / 16 * 10 + bytes[place] % 16);
  }
  const Real value = from_integer(magnitude);
  return (bytes[decimal_bytes] & decimal_minus) != 0 ? value.negated() : value;
}

TenBytes to_packed_decimal(Real value, Environment& environment) {
  constexpr std::uint64_t eighteen_nines = 999'999'999'999'999'999;
  const auto magnitude = whole_magnitude(value, eighteen_nines, environment);
  if (!magnitude) return to_extended(Real::indefinite());
  TenBytes bytes{};
  std::uint64_t rest = *magnitude;
  for (int place = 0; place < decimal_bytes; ++place, rest /= 100) {
    bytes[place] = static_cast<std::uint8_t>(rest % 100 / 10 * 16 + rest % 10);
  }
  bytes[decimal_bytes] = value.negative ? decimal_minus : 0;
  return bytes;
}

}  // namespace oldiron::cpu::x87
