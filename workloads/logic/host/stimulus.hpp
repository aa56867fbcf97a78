#pragma once

#include <cstdint>
#include <filesystem>

#include "workloads/logic/guest/circuit.hpp"
#include "workloads/logic/host/netlist.hpp"

namespace oldiron::logic {

// When vectors come and the clock ticks. Time goes in steps of `interval`.
struct Pace {
  enum class Clocking : std::uint8_t { none, alternating, every_vector };

  Time interval = 1;
  Clocking clocking = Clocking::none;
};

// Both set the circuit's stimuli and its clock, and throw InputError.
void apply_random_vectors(const Netlist& netlist, Pace pace, std::uint32_t steps,
                          std::uint64_t seed, Circuit& circuit);
void apply_stimulus_file(const Netlist& netlist, Pace pace, const std::filesystem::path& file,
                         Circuit& circuit);

// Throws InputError if this is past `latest_horizon`.
Time checked_time(std::uint64_t time);

}  // namespace oldiron::logic
