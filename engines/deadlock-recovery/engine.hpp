#pragma once

#include "engines/deadlock-recovery/over_transport.hpp"
#include "engines/deadlock-recovery/shared_clocks.hpp"

namespace oldiron::deadlock_recovery {

// Where LPs can read their parents' clocks and channels, they do.
template <pdes::Model M>
pdes::Result simulate(const M& model, const pdes::Setup& setup) {
  if constexpr (pdes::passes_messages || pdes::FreeOrder<M>) {
    return pdes::run_protocol<M, Protocol<M>>(setup);
  } else {
    Simulator<M> simulator(model, setup);
    pdes::on_all_processors(setup.processors, [&](unsigned id) { simulator.run_processor(id); });
    return simulator.result();
  }
}

}  // namespace oldiron::deadlock_recovery
