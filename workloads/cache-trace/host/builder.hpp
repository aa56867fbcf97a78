#pragma once

#include "workloads/common/host/workload.hpp"

namespace oldiron::cache_trace {

extern const Workload workload;

}  // namespace oldiron::cache_trace
