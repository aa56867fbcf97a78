#pragma once

#include <vector>

#include "workloads/cache-trace/problem.hpp"
#include "workloads/workload.hpp"

namespace oldiron::cache_trace {

// The generated trace or the file's, by cache-trace.source. Throws InputError.
std::vector<Address> load_trace(const Order& order);

}  // namespace oldiron::cache_trace
