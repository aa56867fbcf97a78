#pragma once

// What is done to a netlist as a graph.

#include <vector>

#include "workloads/logic/host/netlist.hpp"

namespace oldiron::logic {

// Adds gates until none has more than `most_ports` inputs, and then buffers until none has more
// than `most_sinks` sinks, so that a gate fits one processor.
void limit_fan_in_and_out(Netlist& netlist);

// Every gate after those that it reads, but for a flip-flop, whose input matters only at a tick.
// Throws InputError for a combinational loop.
std::vector<NodeId> evaluation_order(const Netlist& netlist);

}  // namespace oldiron::logic
