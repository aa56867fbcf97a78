#pragma once

#include "workloads/common/host/lp_work.hpp"

namespace oldiron::multiprocessor {

pdes::Setup build(const BuildRequest& request);

extern const Workload workload;

}  // namespace oldiron::multiprocessor
