#pragma once

#include "workloads/common/host/lp_work.hpp"

namespace oldiron::phold {

pdes::Setup build(const BuildRequest& request);

extern const Workload workload;

}  // namespace oldiron::phold
