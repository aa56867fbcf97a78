#pragma once

#include <vector>

#include "workloads/cache-trace/problem.hpp"
#include "workloads/workload.hpp"

namespace oldiron::cache_trace {

// The generated trace or the file's, by cache-trace.source. Throws InputError.
std::vector<Address> load_trace(const Order& order);

// Whether it comes from no file.
bool is_generated(const Settings& settings);

}  // namespace oldiron::cache_trace
