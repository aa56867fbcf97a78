#pragma once

#include <algorithm>
#include <string>

#include "base/text.hpp"

namespace oldiron {

// Of the compiler's, the assembler's or the linker's.
inline bool is_error(const std::string& line) {
  return line.find("error:") != std::string::npos || line.find("Error:") != std::string::npos ||
         line.find("undefined reference") != std::string::npos;
}

// Or the first line, if none is an error.
inline std::string first_error(const std::string& output) {
  const std::vector<std::string> lines = split(std::string(trim(output)), '\n');
  const auto found = std::ranges::find_if(lines, is_error);
  return found == lines.end() ? lines.front() : *found;
}

}  // namespace oldiron
