#pragma once

// The modules' configurations, from the parameters in symmetry.toml.

#include "include/oldiron/settings.hpp"

#include "platforms/cpu/i386_costs.hpp"
#include "platforms/os/processor.hpp"
#include "platforms/symmetry/bus.hpp"

namespace oldiron::symmetry {

cpu::I386Costs instruction_costs(const Settings& settings);
os::Processor::Config processor_config(const Settings& settings);

Bus::Config bus_config(const Settings& settings);

}  // namespace oldiron::symmetry
