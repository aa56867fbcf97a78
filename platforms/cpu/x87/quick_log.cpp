#include "platforms/cpu/x87/quick_log.hpp"

#include <bit>

namespace oldiron::cpu::x87 {
namespace {

__extension__ using SignedWide = __int128;

constexpr int fraction_bits = 112;
constexpr int table_bits = 8;
constexpr unsigned terms = 11;  // the next is below 2^-98

// The upper half of the product, less at most 2.
Wide times(Wide left, Wide right) {
  const auto low = [](Wide value) { return Wide{static_cast<std::uint64_t>(value)}; };
  return (left >> 64U) * (right >> 64U) + ((left >> 64U) * low(right) >> 64U) +
         (low(left) * (right >> 64U) >> 64U);
}

struct Tables {
  // Rounded up, so that a significand times its reciprocal is 1 or a little more.
  std::array<std::uint32_t, 1U << table_bits> reciprocals{};
  std::array<Wide, 1U << table_bits> logarithms{};
  std::array<Wide, terms> coefficients{};  // 1 / (n ln 2)

  Tables() {
    for (std::uint32_t index = 0; index < reciprocals.size(); ++index) {
      const std::uint32_t least = (1U << table_bits) + index;
      reciprocals[index] = ((1U << (16 + table_bits)) + least - 1) / least;
      logarithms[index] = slow_log2(reciprocals[index]);
    }
    for (unsigned term = 0; term < terms; ++term)
      coefficients[term] = slow_log2_of_e() / (term + 1);
  }
};

// Of significand * 2^(exponent - 96), whose top bit is bit 96. Its error is below 2^-96.
SignedWide log2_of(Wide significand, int exponent) {
  static const Tables tables;
  const auto index =
      static_cast<std::size_t>(significand >> (96 - table_bits)) % (1U << table_bits);
  const Wide excess = significand * tables.reciprocals[index] << 16U;  // the 1 falls off the top
  Wide sum = 0;
  for (unsigned term = terms; term-- > 0;) sum = times(excess, tables.coefficients[term] - sum);
  return SignedWide{exponent} * (SignedWide{1} << fraction_bits) +
         static_cast<SignedWide>(tables.logarithms[index] + sum);
}

}  // namespace

std::optional<Real> quick_times_log2(Real y, Real x, bool plus_one, Environment& environment) {
  if (!y.is_finite() || !x.is_finite()) return std::nullopt;
  if (plus_one ? x.exponent > -2 || x.exponent < -10 : x.negative) return std::nullopt;
  Wide significand = Wide{x.significand} << 33U;
  int exponent = x.exponent;
  if (plus_one) {
    const Wide one = Wide{1} << 96U;
    const Wide part = significand >> -x.exponent;
    significand = x.negative ? (one - part) << 1U : one + part;
    exponent = x.negative ? -1 : 0;
  }
  const SignedWide logarithm = log2_of(significand, exponent);
  const auto size = static_cast<Wide>(logarithm < 0 ? -logarithm : logarithm);
  // Near 1, too few bits are left.
  if (size >> (fraction_bits - 10) == 0) return std::nullopt;
  const int zeros = std::countl_zero(static_cast<std::uint64_t>(size >> 64U));
  const Wide product = times(size << zeros, Wide{y.significand} << 64U);
  // It has 127 or 128 bits, of which at least 85 are right. Rounding turns at multiples of 2^62.
  constexpr std::uint64_t doubt = std::uint64_t{1} << 46U;
  if ((static_cast<std::uint64_t>(product) + doubt) % (std::uint64_t{1} << 62U) < 2 * doubt)
    return std::nullopt;
  return round_to(extended_format, y.negative != (logarithm < 0), product,
                  y.exponent + 1 - fraction_bits - zeros, environment);
}

}  // namespace oldiron::cpu::x87
