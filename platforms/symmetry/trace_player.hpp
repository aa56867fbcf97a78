#pragma once

#include "include/oldiron/record.hpp"
#include "platforms/kernel/replay.hpp"

namespace oldiron::symmetry {

// Puts memory references through the caches, the bus and memory, in place of processors.
Record replay_references(const Settings& settings, std::uint64_t seed, ReferenceSource& source);

}  // namespace oldiron::symmetry
