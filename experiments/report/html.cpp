#include "experiments/report/html.hpp"

#include <fmt/format.h>

#include <cmath>
#include <cstdint>

namespace oldiron::report {

std::string escape(std::string_view text) {
  std::string safe;
  for (const char letter : text) {
    const bool special = std::string_view("<>&\"'").find(letter) != std::string_view::npos;
    safe += special ? fmt::format("&#{};", int{letter}) : std::string(1, letter);
  }
  return safe;
}

std::string group_digits(double value) {
  if (value < 1e5 || value > 1e15 || value != std::floor(value)) return fmt::format("{}", value);
  return fmt::format("{}", fmt::group_digits(static_cast<std::uint64_t>(value)));
}

}  // namespace oldiron::report
