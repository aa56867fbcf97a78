#pragma once

// How large a file of input may be. docs/input.md lists these and the other layers' limits.

#include <cstddef>

namespace oldiron::limits {

constexpr std::size_t mebibyte = std::size_t{1} << 20U;

constexpr std::size_t text_file_bytes = 512 * mebibyte;
constexpr std::size_t line_bytes = 16 * mebibyte;

constexpr std::size_t toml_file_bytes = 4 * mebibyte;
constexpr std::size_t toml_depth = 64;

constexpr std::size_t csv_columns = 1024;
constexpr std::size_t csv_cells = std::size_t{1} << 21U;

}  // namespace oldiron::limits
