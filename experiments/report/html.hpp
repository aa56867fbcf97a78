#pragma once

#include <string>
#include <string_view>

// Text and numbers as the page shows them.
namespace oldiron::report {

std::string escape(std::string_view text);

// In full, with commas in a large whole number.
std::string group_digits(double value);

}  // namespace oldiron::report
