#pragma once

#include "workloads/common/host/lp_work.hpp"

namespace oldiron::ising {

// The setup's data is described by ising::Tables.
pdes::Setup build(const BuildRequest& request);

extern const Workload workload;

}  // namespace oldiron::ising
