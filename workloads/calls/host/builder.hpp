#pragma once

#include "workloads/calls/host/network.hpp"
#include "workloads/common/host/workload.hpp"

namespace oldiron::calls {

// Each link's node, by Graham's longest processing time first, with the planned trunks for weights.
std::vector<std::uint16_t> map_links(const Network& network, unsigned nodes);

extern const Workload workload;

}  // namespace oldiron::calls
