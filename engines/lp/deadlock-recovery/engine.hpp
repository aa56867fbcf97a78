#pragma once

#include "over_transport.hpp"
#include "shared_clocks.hpp"

namespace oldiron::deadlock_recovery {

template <pdes::Model M>
pdes::Result simulate(const M& model, const pdes::Setup& setup) {
  if constexpr (!pdes::passes_messages && !pdes::FreeOrder<M>) {
    const auto knowledge = setup.settings.find("recovery.knowledge");
    if (knowledge == setup.settings.end() || knowledge->second == "clocks") {
      Simulator<M> simulator(model, setup);
      pdes::on_all_processors(setup.processors, [&](unsigned id) { simulator.run_processor(id); });
      return simulator.result();
    }
  }
  return pdes::run_protocol<M, Protocol<M>>(setup);
}

}  // namespace oldiron::deadlock_recovery

namespace oldiron::engine {
using deadlock_recovery::simulate;
}
