#pragma once

#include "include/oldiron/settings.hpp"
#include "platforms/cpu/i386_costs.hpp"
#include "platforms/cpu/operation.hpp"
#include "platforms/processor/processor_config.hpp"

namespace oldiron::os {

// From the settings of a machine that has such a processor.
cpu::I386Costs i386_costs(const Settings& settings);
cpu::OperationClocks operation_clocks(const Settings& settings);
ProcessorConfig processor_config(const Settings& settings, Pacing pacing);

}  // namespace oldiron::os
