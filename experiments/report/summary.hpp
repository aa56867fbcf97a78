#pragma once

#include <string>

#include "include/oldiron/record.hpp"

namespace oldiron {

// A finished run in a few lines, for the terminal.
std::string summary(const Record& record);

}  // namespace oldiron
