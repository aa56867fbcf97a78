#pragma once

#include "workloads/lp_work.hpp"

namespace oldiron::ising {

// The setup's data is described by ising::Tables.
pdes::Setup build(const Order& order);

extern const Workload workload;

}  // namespace oldiron::ising
