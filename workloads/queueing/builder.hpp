#pragma once

#include "workloads/lp_work.hpp"

namespace oldiron::queueing {

// The setup's data is the number of jobs that each channel starts with.
pdes::Setup build(const Order& order);

extern const Workload workload;

}  // namespace oldiron::queueing
