#pragma once

#include <string>

#include "workloads/common/host/workload.hpp"
#include "workloads/logic/guest/circuit.hpp"
#include "workloads/logic/host/netlist.hpp"

namespace oldiron::logic {

// What the settings ask to be simulated. Gate n of the netlist is node n of the circuit.
struct Design {
  Netlist netlist;  // with its fan-in and fan-out limited
  Circuit circuit;
  unsigned depth = 0;  // the most gates on a path from an input or a flip-flop
};

// All throw InputError.

// By a value of logic.circuit, and not yet transformed.
Netlist load_netlist(const std::string& name);
Design load_design(const BuildRequest& request);
// What can be checked without reading a file.
void check_settings(const BuildRequest& request);
InputFiles input_files(const Settings& settings);

}  // namespace oldiron::logic
