#pragma once

#include "include/oldiron/record.hpp"
#include "workloads/calls/host/network.hpp"

namespace oldiron::calls {

// Sums the nodes' tallies. `in_progress` is the number of trunks in use at the start.
void read_result(const Network& network, std::uint64_t in_progress, const std::string& output,
                 double seconds, Record::Simulation& simulation);

}  // namespace oldiron::calls
