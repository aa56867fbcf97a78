#pragma once

#include <cstdint>

namespace oldiron {

// How a memory system served an access.
enum class Outcome : std::uint8_t {
  hit,
  claim,  // it had the line, but had to tell other caches or memory of a write
  miss,   // of no known class
  cold,
  capacity,
  conflict,
  true_sharing,
  false_sharing,
};

}  // namespace oldiron
