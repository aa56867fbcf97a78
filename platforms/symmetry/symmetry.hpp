#pragma once

#include "platforms/kernel/hardware.hpp"

namespace oldiron::symmetry {

// The Sequent Symmetry S81: processors with snooping caches on one bus to memory.
extern const MachineModel model;

}  // namespace oldiron::symmetry
