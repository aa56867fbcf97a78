// The engine's header comes first, from the compiler's command line.

#include <oldiron/guest_main.hpp>

#include "workloads/multiprocessor/guest/model.hpp"

int main() {
  return oldiron::pdes::guest_main(oldiron::engine::simulate<oldiron::multiprocessor::Model>);
}
