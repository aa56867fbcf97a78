#pragma once

#include "workloads/workload.hpp"

namespace oldiron::queueing {

// The setup's data is the number of jobs that each channel starts with.
void build(const Settings& settings, pdes::Setup& setup);

}  // namespace oldiron::queueing
