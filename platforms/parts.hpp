#pragma once

// The built-in machines' parts, for code that names no machine.

#include <string>
#include <vector>

#include "include/oldiron/machine.hpp"
#include "platforms/kernel/presentation.hpp"

namespace oldiron {

// The names of the machines that have each. There is at least one.
std::vector<std::string> machines_with_snooping_caches();
std::vector<std::string> machines_with_network();

// Lets the machine have any number of processors, if its settings gave it a shape.
void forget_shape(Machine& machine);

// The processors' shares, and then those of each machine's coprocessor.
const std::vector<TimeShare>& time_shares();

}  // namespace oldiron
