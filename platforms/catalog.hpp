#pragma once

#include <string>

#include "platforms/core/hardware.hpp"

namespace oldiron {

// Throws InputError unless there is such a built-in machine.
const MachineModel& machine_model(const std::string& name);

}  // namespace oldiron
