#pragma once

// Circuits as Verilog, for Icarus to simulate. Each text is one module that holds its own test
// bench and calls node k `nk`. If `dump` is not empty, it writes that VCD file.

#include <string>

#include "workloads/logic/guest/circuit.hpp"
#include "workloads/logic/host/netlist.hpp"

namespace oldiron::test {

// Node for node, from the settled start and with transport delays.
std::string verilog_of(const logic::Circuit& circuit, const std::string& dump = "");

// An untransformed netlist as gate primitives with `#1`, under the vectors and the clock of the
// circuit that was made from it. They begin once the gates have had time to settle.
std::string gate_level_verilog_of(const logic::Netlist& netlist, const logic::Circuit& circuit,
                                  const std::string& dump = "");

}  // namespace oldiron::test
