#pragma once

#include "library/replay/replay.hpp"

namespace oldiron::replay {

// On the machine's caches, bus and memory. Gives the record's processors, time and counters.
// It elaborates SystemC, which a process can do once.
Record run_on_timed_bus(const Replay& replay);

}  // namespace oldiron::replay
