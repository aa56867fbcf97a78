#pragma once

#include <cstdint>

namespace oldiron::cpu {

struct FilterShape {
  static constexpr std::uint32_t entry_bytes =
      16;  // of a set: it begins with the line to read, and that to write

  std::uint32_t line_bytes = 0;
  std::uint32_t sets = 0;

  bool operator==(const FilterShape&) const = default;
};

// Where native code finds a core's state, in bytes from the core. It is the same for all cores.
struct CoreLayout {
  std::int32_t general;
  std::int32_t carry;
  std::int32_t overflow;
  std::int32_t carries;
  std::int32_t result;
  std::int32_t counters;
  std::int32_t limit;
  std::int32_t block;
  std::int32_t memory;
  std::int32_t filter_entries;
  std::int32_t fetch_entries;  // a pointer to the pointer to them
  std::int32_t host_registers;
  std::int32_t next_write;  // this and the next three are the journal's
  std::int32_t epoch;
  std::int32_t read_stamps;
  std::int32_t write_stamps;
  FilterShape filter;
  FilterShape fetch_filter;
};

}  // namespace oldiron::cpu
