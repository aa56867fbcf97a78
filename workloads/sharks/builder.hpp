#pragma once

#include "workloads/lp_work.hpp"

namespace oldiron::sharks {

pdes::Setup build(const Order& order);

extern const Workload workload;

}  // namespace oldiron::sharks
