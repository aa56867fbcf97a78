#pragma once

#include "workloads/common/host/workload.hpp"

namespace oldiron::gg1 {

extern const Workload workload;

}  // namespace oldiron::gg1
