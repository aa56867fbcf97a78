#pragma once

#include "platforms/kernel/hardware.hpp"

namespace oldiron::delta {

// The Intel Touchstone Delta: i860 nodes on a wormhole-routed mesh.
extern const MachineModel model;
// The Intel iPSC/860: the same nodes on a circuit-switched hypercube.
extern const MachineModel ipsc860_model;

}  // namespace oldiron::delta
