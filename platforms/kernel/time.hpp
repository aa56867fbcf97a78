#pragma once

#include <cmath>
#include <cstdint>

namespace oldiron {

// Emulated time, in SystemC's default resolution.
using Picoseconds = std::uint64_t;

constexpr Picoseconds nanosecond = 1000;
constexpr Picoseconds microsecond = 1000 * nanosecond;
constexpr Picoseconds millisecond = 1000 * microsecond;
constexpr Picoseconds second = 1000 * millisecond;
// 100 days. Sums of two times cannot overflow.
constexpr Picoseconds end_of_time = 8'640'000 * second;

inline double to_seconds(Picoseconds time) { return static_cast<double>(time) / second; }

inline Picoseconds from_seconds(double seconds) {
  if (seconds >= to_seconds(end_of_time)) return end_of_time;
  return static_cast<Picoseconds>(std::llround(seconds * second));
}

}  // namespace oldiron
