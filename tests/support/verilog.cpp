#include "tests/support/verilog.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace oldiron::test {
namespace {

using namespace logic;
using Drivers = std::vector<NodeId>;  // of a node's ports

std::string listed(const Drivers& drivers) { return fmt::format("n{}", fmt::join(drivers, ", n")); }

std::string look_up(unsigned table, Drivers drivers) {
  if (drivers.empty()) return fmt::format("1'b{}", table & 1U);
  std::ranges::reverse(drivers);
  return fmt::format("8'd{} >> {{{}}}", table, listed(drivers));
}

const char* primitive_for(Gate::Type type) {
  using enum Gate::Type;
  switch (type) {
    case inverter: return "not";
    case and_gate: return "and";
    case nand_gate: return "nand";
    case or_gate: return "or";
    case nor_gate: return "nor";
    case xor_gate: return "xor";
    case xnor_gate: return "xnor";
    default: return "buf";
  }
}

// A time's processes run before its nonblocking assignments land, so each flip-flop samples the D
// that it held before the tick.
std::string module_with(const std::string& body, const std::string& at_each_tick,
                        const Circuit& circuit, std::size_t start, const std::string& dump) {
  std::string text = "`timescale 1ns/1ns\nmodule circuit;\n" + body;
  for (const Stimulus& stimulus : circuit.stimuli) {
    text += fmt::format("initial begin #{};\n", start);
    Time now = 0;
    for (const Event change : stimulus.changes) {
      text += fmt::format("  #{} n{} <= #{} 1'b{:d};\n", time_of(change) - now, stimulus.input,
                          circuit.nodes[stimulus.input].delay, value_of(change));
      now = time_of(change);
    }
    text += "end\n";
  }
  text += fmt::format("initial #{} repeat ({}) begin\n{}  #{};\nend\n", start, circuit.ticks,
                      at_each_tick, circuit.tick_period);
  if (!dump.empty()) {
    text += fmt::format("initial begin $dumpfile(\"{}\"); $dumpvars(1, circuit); end\n", dump);
  }
  return text + "endmodule\n";
}

}  // namespace

std::string verilog_of(const Circuit& circuit, const std::string& dump) {
  std::vector<Drivers> drivers;
  std::string body;
  for (const Node& node : circuit.nodes) {
    body += fmt::format("reg n{} = 1'b{};\n", drivers.size(), node.output);
    drivers.emplace_back(node.ports);
  }
  for (NodeId id = 0; id < circuit.nodes.size(); ++id) {
    const Node& node = circuit.nodes[id];
    for (unsigned sink = 0; sink < node.sinks; ++sink) {
      drivers[node.sink[sink]][node.sink_port[sink]] = id;
    }
  }
  std::string at_each_tick;
  for (NodeId id = 0; id < circuit.nodes.size(); ++id) {
    const Node& node = circuit.nodes[id];
    if (node.kind == Node::Kind::flip_flop) {
      at_each_tick += fmt::format("  n{} <= #{} n{};\n", id, node.delay, drivers[id][0]);
    } else if (node.ports > 0) {
      body += fmt::format("always @({}) n{} <= #{} {};\n", listed(drivers[id]), id, node.delay,
                          look_up(node.table, drivers[id]));
    }
  }
  return module_with(body, at_each_tick, circuit, 0, dump);
}

std::string gate_level_verilog_of(const Netlist& netlist, const Circuit& circuit,
                                  const std::string& dump) {
  std::string declarations;
  std::string gates;
  std::string at_each_tick;
  for (NodeId id = 0; id < netlist.gates.size(); ++id) {
    const Gate& gate = netlist.gates[id];
    if (gate.type == Gate::Type::flip_flop) {
      at_each_tick += fmt::format("  n{} <= #1 n{};\n", id, gate.inputs[0]);
    }
    if (gate.type == Gate::Type::input || gate.type == Gate::Type::flip_flop) {
      declarations += fmt::format("reg n{} = 1'b{:d};\n", id, gate.starts_high);
      continue;
    }
    declarations += fmt::format("wire n{};\n", id);
    gates +=
        gate.type == Gate::Type::table
            ? fmt::format("assign #1 n{} = {};\n", id, look_up(gate.table, gate.inputs))
            : fmt::format("{} #1 (n{}, {});\n", primitive_for(gate.type), id, listed(gate.inputs));
  }
  return module_with(declarations + gates, at_each_tick, circuit, netlist.gates.size() + 1, dump);
}

}  // namespace oldiron::test
