// Two models under the self-scheduled engine as one guest, so that the linter sees them.

#include <oldiron/guest_main.hpp>
#include "engines/lp/self-scheduled/engine.hpp"
#include "workloads/logic/guest/model.hpp"
#include "workloads/multiprocessor/guest/model.hpp"

int main(int count, char** /*arguments*/) {
  using namespace oldiron;
  return count > 1 ? pdes::guest_main(self_scheduled::simulate<logic::Model>)
                   : pdes::guest_main(self_scheduled::simulate<multiprocessor::Model>);
}
