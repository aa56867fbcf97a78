#pragma once

#include "workloads/calls/network.hpp"
#include "workloads/calls/shard.hpp"
#include "workloads/workload.hpp"

namespace oldiron::calls {

// The whole network in one shard, as it stands when the timed run begins. Calls in progress are
// drawn from each link's own equilibrium, and then the sequential simulator runs for a while.
Shard warm_start(const Network& network, const Order& order);

}  // namespace oldiron::calls
