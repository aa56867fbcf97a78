// The built-in models and the Ising engines as one guest, so that the linter sees them.

#include "engines/common/guest_main.hpp"
#include "engines/sequential/engine.hpp"
#include "engines/sequential/ising.hpp"
#include "engines/simd-local-minima/ising.hpp"
#include "workloads/ising/model.hpp"
#include "workloads/phold/model.hpp"
#include "workloads/queueing/model.hpp"
#include "workloads/sharks/model.hpp"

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
