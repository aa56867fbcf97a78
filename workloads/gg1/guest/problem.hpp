#pragma once

// A simulator's input is a Problem, and then each Job in order of arrival.

#include <cstdint>

namespace oldiron::gg1 {

using Ticks = std::uint64_t;

constexpr unsigned mean_service_ticks = 4096;
// Enough for the most jobs at the least load, with a sign.
constexpr unsigned time_bits = 48;

struct Problem {
  std::uint32_t jobs = 0;
  std::uint32_t most_vp_ratio = 1;
};

struct Job {
  std::uint32_t interarrival;
  std::uint32_t service;
};

}  // namespace oldiron::gg1
