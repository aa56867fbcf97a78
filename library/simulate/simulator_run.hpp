#pragma once

#include "include/oldiron/run.hpp"
#include "include/oldiron/simulate.hpp"
#include "workloads/common/host/workload.hpp"

namespace oldiron {

// Runs a simulator's executable, and puts its result in the record.
Record run_simulator(RunRequest request, GuestWork work);

// simulate_alone(), with the simulator that is given, unless that is empty.
Record simulate_with(const Simulation& asked, const std::filesystem::path& executable);

// simulate(), which also gives the record of the sequential reference.
Record simulate_beside(const Simulation& simulation, unsigned jobs, Record& sequential);

}  // namespace oldiron
