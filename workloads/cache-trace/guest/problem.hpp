#pragma once

// A process's input is a Problem, and then the addresses from the start of its stretch on.

#include <cstdint>

namespace oldiron::cache_trace {

using Address = std::uint32_t;

struct Problem {
  std::uint32_t sets = 1;  // a power of two
  std::uint32_t ways = 1;
  std::uint32_t line_shift = 2;
  std::uint32_t references = 0;
  std::uint32_t processors = 1;

  std::uint32_t lines() const { return sets * ways; }

  // The trace is cut into a stretch for each processor.
  std::uint32_t stretch_start(unsigned processor) const {
    return static_cast<std::uint32_t>(std::uint64_t{references} * processor / processors);
  }
  std::uint32_t stretch_length(unsigned processor) const {
    return stretch_start(processor + 1) - stretch_start(processor);
  }
};

}  // namespace oldiron::cache_trace
