#pragma once

// The modules' configurations, from the parameters in symmetry.toml.

#include "include/oldiron/settings.hpp"
#include "platforms/symmetry/bus.hpp"

namespace oldiron::symmetry {

Bus::Config bus_config(const Settings& settings);

}  // namespace oldiron::symmetry
