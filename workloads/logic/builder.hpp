#pragma once

#include "workloads/workload.hpp"

namespace oldiron::logic {

extern const Workload workload;

}  // namespace oldiron::logic
