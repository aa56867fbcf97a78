#pragma once

#include "include/oldiron/settings.hpp"
#include "platforms/cpu/i386_costs.hpp"
#include "platforms/cpu/operation.hpp"
#include "platforms/kernel/hardware.hpp"
#include "platforms/processor/processor_config.hpp"

namespace oldiron::os {

// From the settings of a machine that has such a processor.
cpu::I386Costs i386_costs(const Settings& settings);
cpu::OperationClocks operation_clocks(const Settings& settings);
// For a machine that shares memory. `is_alone` if it has one processor and no other master.
// Lockstep is for the reference, and for listeners, who could not take back what they have heard.
Pacing shared_memory_pacing(const Emulation& emulation, bool is_alone,
                            bool has_own_listener = false);
ProcessorConfig processor_config(const Settings& settings, Pacing pacing);

}  // namespace oldiron::os
