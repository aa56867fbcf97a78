#pragma once

#include <string>

#include "platforms/kernel/hardware.hpp"

namespace oldiron {

// Throws InputError unless there is such a built-in machine.
const MachineModel& machine_model(const std::string& name);

// Throws InputError if so many caches of this size are too much for the host.
void check_cache_lines(const Settings& settings, unsigned procs);

}  // namespace oldiron
