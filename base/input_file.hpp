#pragma once

#include <filesystem>
#include <string>

#include "base/limits.hpp"

namespace oldiron {

// A user's text file, decoded. Throws InputError if it or one of its lines is too long, or if it
// is plainly no text, such as a workbook.
std::string read_input(const std::filesystem::path& file,
                       std::size_t most_bytes = limits::text_file_bytes);

}  // namespace oldiron
