#pragma once

#include "include/oldiron/settings.hpp"
#include "platforms/cpu/i386_costs.hpp"
#include "platforms/os/processor.hpp"

namespace oldiron::os {

// An 80386, from the settings of a machine that has one.
cpu::I386Costs i386_costs(const Settings& settings);
Processor::Config i386_config(const Settings& settings);

}  // namespace oldiron::os
