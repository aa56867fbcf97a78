#pragma once

#include "workloads/common/host/workload.hpp"

namespace oldiron::logic {

extern const Workload workload;

// The circuit as a model of LPs, for the general engines.
GuestWork prepare_lps(const BuildRequest& request);

}  // namespace oldiron::logic
