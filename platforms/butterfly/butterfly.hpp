#pragma once

#include "platforms/kernel/hardware.hpp"

namespace oldiron::butterfly {

// BBN's Butterfly GP1000: nodes without data caches, whose memories all share through a switch.
extern const MachineModel model;

}  // namespace oldiron::butterfly
