// The built-in models and the Ising engines as one guest, so that the linter sees them.

#include <oldiron/guest_main.hpp>
#include "engines/ising/sequential/engine.hpp"
#include "engines/ising/simd-local-minima/engine.hpp"
#include "engines/lp/sequential/engine.hpp"
#include "workloads/ising/guest/model.hpp"
#include "workloads/phold/guest/model.hpp"
#include "workloads/queueing/guest/model.hpp"
#include "workloads/sharks/guest/model.hpp"

int main(int count, char** /*arguments*/) {
  using namespace oldiron;
  switch (count) {
    case 1: return pdes::guest_main(sequential::simulate<phold::Model>);
    case 2: return pdes::guest_main(sequential::simulate<queueing::Presampled>);
    case 3: return pdes::guest_main(sequential::simulate<queueing::Preemptive>);
    case 4: return pdes::guest_main(sequential::simulate<sharks::Model>);
    case 5: return pdes::guest_main(sequential::simulate<ising::Model<4>>);
    case 6: return pdes::guest_main(sequential::simulate_ising);
    default: return pdes::guest_main(simd_local_minima::simulate_ising);
  }
}
