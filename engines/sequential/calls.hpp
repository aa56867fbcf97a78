#pragma once

#include <oldiron.h>

#include "engines/sequential/call_simulator.hpp"
#include "workloads/calls/tally.hpp"

namespace oldiron::sequential {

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
