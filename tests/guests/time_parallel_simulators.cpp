// The time-parallel engines as a guest of their own, so that the linter sees them.

#include "engines/cache-trace/sequential/engine.hpp"
#include "engines/cache-trace/time-partition/engine.hpp"
#include "engines/gg1/prefix/engine.hpp"
#include "engines/gg1/sequential/engine.hpp"

int main() { return oldiron::pdes::streaming_main(oldiron::time_partition::simulate_cache); }
