#pragma once

#include "workloads/calls/guest/shard.hpp"
#include "workloads/calls/host/network.hpp"
#include "workloads/common/host/workload.hpp"

namespace oldiron::calls {

// The whole network in one shard, as it stands when the timed run begins. Calls in progress are
// drawn from each link's own equilibrium, and then the sequential simulator runs for a while.
Shard warm_start(const Network& network, const BuildRequest& request);

}  // namespace oldiron::calls
