// The time-partition engine's form for messages, so that the linter sees it.

#define OLDIRON_NODES
#include "engines/cache-trace/time-partition/engine.hpp"

int main() { return oldiron::pdes::streaming_main(oldiron::time_partition::simulate_cache); }
