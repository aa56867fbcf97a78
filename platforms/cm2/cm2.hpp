#pragma once

#include "platforms/kernel/hardware.hpp"

namespace oldiron::cm2 {

// Thinking Machines' CM-2: a front end, a sequencer, and 4K to 64K bit-serial processors.
extern const MachineModel model;

}  // namespace oldiron::cm2
