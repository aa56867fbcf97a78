#pragma once

#include <oldiron.h>

#include "workloads/calls/guest/call_simulator.hpp"
#include "workloads/calls/guest/tally.hpp"

namespace oldiron::sequential {

using calls::simulate_calls;

inline calls::Tally simulate(calls::Shard& shard) {
  const calls::Parameters& parameters = shard.parameters;
  oldiron_begin_timing();
  simulate_calls(shard, parameters.start, parameters.end,
                 [&](const calls::Link& link, const calls::Call& call) {
                   oldiron_mark_event(link.id, call.arrival);
                   oldiron_spin(parameters.work_clocks);
                 });
  for (calls::Link& link : shard.links) link.depart_before(parameters.end);
  oldiron_end_timing();
  return {};
}

}  // namespace oldiron::sequential

namespace oldiron::engine {
using sequential::simulate;
}
