#include "workloads/logic/host/graph.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <boost/graph/adjacency_list.hpp>
#include <boost/graph/depth_first_search.hpp>
#include <boost/range/iterator_range_core.hpp>
#include <span>

#include "base/text.hpp"
#include "include/oldiron/error.hpp"

namespace oldiron::logic {
namespace {

using Type = Gate::Type;

struct Sink {
  NodeId gate = 0;
  unsigned port = 0;
};

// From drivers to sinks. A driver's edges are in the order of (gate, port).
using Wiring =
    boost::adjacency_list<boost::vecS, boost::vecS, boost::directedS, boost::no_property, Sink>;

enum class Wires : std::uint8_t { all, combinational };

Wiring wiring_of(const Netlist& netlist, Wires wires) {
  Wiring wiring(netlist.gates.size());
  for (NodeId id = 0; id < netlist.gates.size(); ++id) {
    const Gate& gate = netlist.gates[id];
    if (wires == Wires::combinational && gate.type == Type::flip_flop) continue;
    for (unsigned port = 0; port < gate.inputs.size(); ++port) {
      add_edge(gate.inputs[port], id, Sink{id, port}, wiring);
    }
  }
  return wiring;
}

Type without_inversion(Type type) {
  switch (type) {
    case Type::nand_gate: return Type::and_gate;
    case Type::nor_gate: return Type::or_gate;
    case Type::xnor_gate: return Type::xor_gate;
    default: return type;
  }
}

void limit_fan_in(Netlist& netlist, NodeId id) {
  const Type family = without_inversion(netlist.gates[id].type);
  while (netlist.gates[id].inputs.size() > most_ports) {
    const std::vector<NodeId> inputs = std::move(netlist.gates[id].inputs);
    std::vector<NodeId> groups;
    for (auto first = inputs.begin(); first != inputs.end();) {
      const auto last = std::ranges::next(first, most_ports, inputs.end());
      groups.push_back(last - first == 1 ? *first : netlist.add_for(id, family, {first, last}));
      first = last;
    }
    netlist.gates[id].inputs = std::move(groups);
  }
}

// A balanced tree of buffers, so the recursion is shallow.
void feed(Netlist& netlist, NodeId driver, std::span<const Sink> sinks) {
  const std::size_t count = sinks.size();
  for (unsigned part = 0; part < most_sinks && !sinks.empty(); ++part) {
    const std::size_t size = count / most_sinks + (part < count % most_sinks ? 1 : 0);
    if (size == 1) {
      netlist.gates[sinks[0].gate].inputs[sinks[0].port] = driver;
    } else {
      feed(netlist, netlist.add_for(driver, Type::buffer, {driver}), sinks.first(size));
    }
    sinks = sinks.subspan(size);
  }
}

// `loop` is in the direction of the signals.
[[noreturn]] void reject_loop(const Netlist& netlist, std::vector<NodeId> loop) {
  constexpr std::size_t most_named = 12;
  std::erase_if(loop, [&](NodeId gate) { return gate >= netlist.own_gates; });
  std::ranges::rotate(loop, std::ranges::min_element(loop));
  std::string names;
  for (const NodeId gate : std::span(loop).first(std::min(loop.size(), most_named))) {
    names += quote(netlist.gates[gate].name) + " -> ";
  }
  if (loop.size() > most_named) names += fmt::format("{} more -> ", loop.size() - most_named);
  throw InputError(fmt::format("{}: combinational loop: {}{}", netlist.place(loop[0]), names,
                               quote(netlist.gates[loop[0]].name)));
}

struct OrderFinder : boost::default_dfs_visitor {
  const Netlist& netlist;
  std::vector<NodeId>& finished;
  std::vector<NodeId> path;

  void discover_vertex(std::size_t gate, const Wiring& /*wiring*/) {
    path.push_back(static_cast<NodeId>(gate));
  }
  void back_edge(Wiring::edge_descriptor edge, const Wiring& wiring) {
    reject_loop(netlist, {std::ranges::find(path, wiring[edge].gate), path.end()});
  }
  void finish_vertex(std::size_t /*gate*/, const Wiring& /*wiring*/) {
    finished.push_back(path.back());
    path.pop_back();
  }
};

}  // namespace

void limit_fan_in_and_out(Netlist& netlist) {
  for (NodeId gate = 0; gate < netlist.gates.size(); ++gate) limit_fan_in(netlist, gate);
  const Wiring wiring = wiring_of(netlist, Wires::all);
  std::vector<Sink> sinks;
  for (NodeId driver = 0; driver < num_vertices(wiring); ++driver) {
    sinks.clear();
    for (const auto edge : boost::make_iterator_range(out_edges(driver, wiring))) {
      sinks.push_back(wiring[edge]);
    }
    feed(netlist, driver, sinks);
  }
}

std::vector<NodeId> evaluation_order(const Netlist& netlist) {
  std::vector<NodeId> order;
  std::vector<boost::default_color_type> colours(netlist.gates.size());
  // Boost's search keeps its own stack, so a chain may be of any length.
  boost::depth_first_search(wiring_of(netlist, Wires::combinational),
                            OrderFinder{{}, netlist, order, {}}, colours.data());
  std::ranges::reverse(order);
  return order;
}

}  // namespace oldiron::logic
