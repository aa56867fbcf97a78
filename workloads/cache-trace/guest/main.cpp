// The engine's header comes first, from the compiler's command line.

#include <oldiron/guest_io.hpp>

#include "workloads/cache-trace/guest/problem.hpp"

int main() {
  return oldiron::pdes::streaming_main<oldiron::cache_trace::Problem>(
      oldiron::engine::simulate_cache);
}
