#pragma once

// For SystemC modules that join the Symmetry's bus. Needs the CMake target oldiron::bus.

#include "platforms/symmetry/bus_device.hpp"  // IWYU pragma: export
#include "run.hpp"                            // IWYU pragma: export
