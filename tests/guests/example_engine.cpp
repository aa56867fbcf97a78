// The example engine on a model with channels and on one without, so that the linter sees it.

#include <oldiron/guest_main.hpp>

#include "examples/engine/engine.hpp"
#include "workloads/phold/guest/model.hpp"
#include "workloads/queueing/guest/model.hpp"

int main(int count, char** /*arguments*/) {
  using namespace oldiron;
  return count > 1 ? pdes::guest_main(engine::simulate<phold::Model>)
                   : pdes::guest_main(engine::simulate<queueing::Model>);
}
