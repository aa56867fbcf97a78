#include "experiments/study/interval.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>

namespace oldiron::study {
namespace {

constexpr double infinity = std::numeric_limits<double>::infinity();

std::string rounded(double value) {
  const double size = std::abs(value);
  const bool whole = size >= 100 || value == std::floor(value);
  if (!whole && size < 0.1) return fmt::format("{:.2g}", value);
  return fmt::format("{:.{}f}", value, whole ? 0 : size >= 10 ? 1 : 2);
}

double product(double left, double right) { return left == 0 || right == 0 ? 0 : left * right; }

}  // namespace

std::string Interval::text() const {
  if (exact()) return rounded(low);
  if (std::isinf(low) && std::isinf(high)) return "unknown";
  if (std::isinf(high)) return fmt::format("> {}", rounded(low));
  if (low == 0 || std::isinf(low)) return fmt::format("< {}", rounded(high));
  return fmt::format("{} to {}", rounded(low), rounded(high));
}

Interval operator+(Interval left, Interval right) {
  return {left.low + right.low, left.high + right.high};
}
Interval operator-(Interval left, Interval right) {
  return {left.low - right.high, left.high - right.low};
}

Interval operator*(Interval left, Interval right) {
  const auto [low, high] =
      std::minmax({product(left.low, right.low), product(left.low, right.high),
                   product(left.high, right.low), product(left.high, right.high)});
  return {low, high};
}

Interval operator/(Interval left, Interval right) {
  if (right.low == 0 && right.high > 0) return left * Interval{1 / right.high, infinity};
  if (right.low <= 0 && right.high >= 0) return {-infinity, infinity};
  return left * Interval{1 / right.high, 1 / right.low};
}

}  // namespace oldiron::study
