#pragma once

#include <oldiron.h>

#include <vector>

#include "workloads/cache-trace/guest/lru_cache.hpp"

namespace oldiron::sequential {

inline pdes::Result simulate_cache(const cache_trace::Problem& problem) {
  std::vector<cache_trace::Address> trace(problem.references);
  pdes::read_input_into(std::span(trace));
  std::vector<cache_trace::Missed> missed(trace.size());
  std::vector<cache_trace::Line> state(problem.lines());
  const cache_trace::LruCache cache(problem, state);
  oldiron_begin_timing();
  const std::uint32_t misses = run_trace(cache, trace, missed);
  oldiron_end_timing();
  return result_of(problem, misses, cache_trace::digest_of(missed, 0));
}

}  // namespace oldiron::sequential

namespace oldiron::engine {
using sequential::simulate_cache;
}
