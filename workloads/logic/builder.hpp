#pragma once

#include "workloads/workload.hpp"

namespace oldiron::logic {

extern const Workload workload;
extern const Workload as_model;

}  // namespace oldiron::logic
