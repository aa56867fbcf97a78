#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace oldiron {

// The base units are Hz, s, B and B/s.
bool is_base_unit(std::string_view unit);

// "16MHz" gives 16e6. Only bytes, and zero, need no unit.
std::optional<double> parse_quantity(std::string_view text, std::string_view base_unit);

// In the largest unit that leaves at least 1, and exact enough to be read back.
std::string format_quantity(double value, std::string_view base_unit);

}  // namespace oldiron
