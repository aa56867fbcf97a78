#pragma once

#include "include/oldiron/run.hpp"
#include "workloads/workload.hpp"

namespace oldiron {

// Runs a simulator's executable, and puts its result in the record.
Record run_simulator(RunRequest request, GuestWork work);

}  // namespace oldiron
