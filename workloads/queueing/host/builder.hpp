#pragma once

#include "workloads/common/host/lp_work.hpp"

namespace oldiron::queueing {

// The setup's data is the number of jobs that each channel starts with.
pdes::Setup build(const BuildRequest& request);

extern const Workload workload;

}  // namespace oldiron::queueing
