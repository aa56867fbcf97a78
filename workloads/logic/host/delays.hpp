#pragma once

#include <cstdint>
#include <filesystem>
#include <vector>

#include "workloads/logic/host/netlist.hpp"

namespace oldiron::logic {

// One for each gate of a netlist.
using Delays = std::vector<std::uint16_t>;

// Each from 1 to `longest`.
Delays mixed_delays(const Netlist& netlist, unsigned longest, std::uint64_t seed);

// From rows of a signal, a gate type or "default", and its delay. Throws InputError.
Delays read_delays(const Netlist& netlist, const std::filesystem::path& file);

}  // namespace oldiron::logic
