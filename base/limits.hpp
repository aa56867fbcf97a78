#pragma once

// What input may ask for, beyond the range of each setting. docs/input.md lists them all.

#include <cstddef>

namespace oldiron::limits {

constexpr std::size_t mebibyte = std::size_t{1} << 20U;

constexpr std::size_t text_file_bytes = 512 * mebibyte;
constexpr std::size_t line_bytes = 16 * mebibyte;

constexpr std::size_t toml_file_bytes = 4 * mebibyte;
constexpr std::size_t toml_depth = 64;

constexpr std::size_t csv_columns = 1024;
constexpr std::size_t csv_cells = std::size_t{1} << 21U;

// Before the buffers and trees that limit fan-in and fan-out.
constexpr std::size_t gates = std::size_t{1} << 21U;
constexpr std::size_t gate_inputs = std::size_t{1} << 23U;

constexpr std::size_t initial_events = std::size_t{1} << 23U;
// Of all processors together: the host keeps a tag for each.
constexpr std::size_t cache_lines = std::size_t{1} << 27U;

}  // namespace oldiron::limits
