// The engine's header comes first, from the compiler's command line.

#include <oldiron/guest_io.hpp>

#include "workloads/gg1/guest/problem.hpp"

int main() {
  return oldiron::pdes::streaming_main<oldiron::gg1::Problem>(oldiron::engine::simulate_queue);
}
