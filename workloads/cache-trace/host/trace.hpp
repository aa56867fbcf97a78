#pragma once

#include <vector>

#include "workloads/cache-trace/guest/problem.hpp"
#include "workloads/common/host/workload.hpp"

namespace oldiron::cache_trace {

// The generated trace or the file's, by cache-trace.source. Throws InputError.
std::vector<Address> load_trace(const BuildRequest& request);

// Whether it comes from no file.
bool is_generated(const Settings& settings);

}  // namespace oldiron::cache_trace
