// The time-parallel engines as a guest of their own, so that the linter sees them.

#include "engines/prefix/gg1.hpp"
#include "engines/sequential/cache_trace.hpp"
#include "engines/sequential/gg1.hpp"
#include "engines/time-partition/cache_trace.hpp"

int main() { return oldiron::pdes::streaming_main(oldiron::time_partition::simulate_cache); }
