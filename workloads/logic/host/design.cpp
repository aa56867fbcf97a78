#include "workloads/logic/host/design.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>

#include "base/data_folder.hpp"
#include "base/text.hpp"
#include "include/oldiron/error.hpp"
#include "workloads/common/host/lp_work.hpp"
#include "workloads/logic/host/delays.hpp"
#include "workloads/logic/host/generators.hpp"
#include "workloads/logic/host/graph.hpp"
#include "workloads/logic/host/lines.hpp"
#include "workloads/logic/host/readers.hpp"
#include "workloads/logic/host/stimulus.hpp"

namespace oldiron::logic {
namespace {

namespace fs = std::filesystem;
using Type = Gate::Type;

constexpr Time combinational_interval = 200;
constexpr Time sequential_interval = 512;

bool is_present(const fs::path& file) {
  std::error_code ignored;
  return fs::exists(file, ignored);
}

std::optional<GeneratedCircuit> generated(const std::string& name) {
  return names_a_file(name) ? std::nullopt : GeneratedCircuit::named(name);
}

fs::path circuit_file(const std::string& name) {
  fs::path file =
      names_a_file(name) ? fs::path(name) : data_folder() / "iscas" / (lower_case(name) + ".bench");
  if (is_present(file)) return file;
  if (names_a_file(name)) throw InputError(name + ": there is no such file for logic.circuit");
  throw InputError(fmt::format(
      "there is no circuit {} in {}: run 'oldiron fetch iscas' or use --data DIR; logic.circuit "
      "also takes multiplier, corrector, sequential, or a file such as ./{}",
      quote(name), file.parent_path().string(), name.empty() ? "adder.bench" : name));
}

Time window_of(const Settings& settings) {
  const std::string text = lower_case(settings.text("logic.msb"));
  if (text == "inf" || text == "infinite" || text == "infinity") return no_window;
  const std::optional<Time> bound = parse_whole(text, latest_horizon);
  if (!bound) {
    throw InputError(
        fmt::format("logic.msb cannot be {}: it takes a whole number from 0 to {}, or inf",
                    quote(settings.text("logic.msb")), latest_horizon));
  }
  return *bound;
}

Pace pace_of(const Settings& settings, bool is_clocked) {
  Pace pace{.interval = settings.small_count("logic.interval")};
  if (pace.interval == 0) pace.interval = is_clocked ? sequential_interval : combinational_interval;
  if (is_clocked) {
    pace.clocking = settings.text("logic.clocking") == "alternating" ? Pace::Clocking::alternating
                                                                     : Pace::Clocking::every_vector;
  }
  return pace;
}

Delays delays_of(const BuildRequest& request, const Netlist& netlist) {
  const std::string& delays = request.settings.text("logic.delays");
  if (lower_case(delays) == "unit") return Delays(netlist.gates.size(), 1);
  if (lower_case(delays) != "mixed") return read_delays(netlist, delays);
  return mixed_delays(netlist, request.settings.small_count("logic.max_delay"), request.seed);
}

bool evaluate(const Gate& gate, unsigned values) {
  const auto high = static_cast<std::size_t>(std::popcount(values));
  switch (gate.type) {
    case Type::and_gate: return high == gate.inputs.size();
    case Type::nand_gate: return high != gate.inputs.size();
    case Type::inverter:
    case Type::nor_gate: return high == 0;
    case Type::xor_gate: return high % 2 == 1;
    case Type::xnor_gate: return high % 2 == 0;
    case Type::table: return (gate.table >> values & 1U) != 0;
    default: return high != 0;
  }
}

Node unwired_node(const Gate& gate, std::uint16_t delay) {
  Node node{.ports = static_cast<std::uint8_t>(gate.inputs.size()),
            .output = gate.starts_high,
            .delay = delay};
  if (gate.type == Type::input) node.kind = Node::Kind::input;
  if (gate.type == Type::flip_flop) node.kind = Node::Kind::flip_flop;
  const unsigned present = gate.type == Type::input ? 1 : (1U << node.ports) - 1;
  for (unsigned values = 0; values < 1U << most_ports; ++values) {
    if (evaluate(gate, values & present)) node.table |= 1U << values;
  }
  return node;
}

// Joined up, and in the settled start.
std::vector<Node> nodes_of(const Netlist& netlist, const std::vector<NodeId>& request,
                           const Delays& delays) {
  std::vector<Node> nodes;
  nodes.reserve(netlist.gates.size());
  for (const Gate& gate : netlist.gates) nodes.push_back(unwired_node(gate, delays[nodes.size()]));
  for (NodeId id = 0; id < nodes.size(); ++id) {
    for (std::uint8_t port = 0; port < nodes[id].ports; ++port) {
      Node& driver = nodes[netlist.gates[id].inputs[port]];
      driver.sink[driver.sinks] = id;
      driver.sink_port[driver.sinks++] = port;
    }
  }
  for (const NodeId id : request) {
    Node& node = nodes[id];
    if (node.kind == Node::Kind::gate) node.output = node.table >> node.port_values & 1U;
    for (unsigned sink = 0; sink < node.sinks; ++sink) {
      nodes[node.sink[sink]].port_values |= node.output << node.sink_port[sink];
    }
  }
  return nodes;
}

// Through no flip-flop's input, with each node's length from `length_of`.
template <class Length>
std::uint64_t longest_path(const Design& design, const std::vector<NodeId>& request,
                           Length length_of) {
  std::vector<std::uint64_t> ending_at(request.size());
  for (const NodeId id : request) {
    const Gate& gate = design.netlist.gates[id];
    if (gate.type != Type::flip_flop) {
      for (const NodeId input : gate.inputs) {
        ending_at[id] = std::max(ending_at[id], ending_at[input]);
      }
    }
    ending_at[id] += length_of(design.circuit.nodes[id]);
  }
  return std::ranges::max(ending_at);
}

std::uint64_t last_stimulus_or_tick(const Circuit& circuit) {
  std::uint64_t last = std::uint64_t{std::max(circuit.ticks, 1U) - 1} * circuit.tick_period;
  for (const Stimulus& stimulus : circuit.stimuli) {
    if (stimulus.changes.empty()) continue;
    last = std::max<std::uint64_t>(last, time_of(stimulus.changes.back()));
  }
  return last;
}

}  // namespace

Netlist load_netlist(const std::string& name) {
  const std::optional<GeneratedCircuit> circuit = generated(name);
  return circuit ? circuit->netlist() : read_netlist(circuit_file(name));
}

InputFiles input_files(const Settings& settings) {
  InputFiles files;
  if (const std::string& name = settings.text("logic.circuit"); !generated(name)) {
    files["logic.circuit"] = circuit_file(name);
  }
  if (const std::string& delays = settings.text("logic.delays");
      lower_case(delays) != "unit" && lower_case(delays) != "mixed") {
    files["logic.delays"] = delays;
  }
  if (const std::string& stimulus = settings.text("logic.stimulus"); !stimulus.empty()) {
    files["logic.stimulus"] = stimulus;
  }
  return files;
}

void check_settings(const BuildRequest& request) {
  const Settings& settings = request.settings;
  if (const std::string& name = settings.text("logic.circuit"); !generated(name))
    circuit_file(name);
  window_of(settings);
  const std::string& delays = settings.text("logic.delays");
  if (lower_case(delays) != "unit" && lower_case(delays) != "mixed" && !is_present(delays)) {
    throw InputError(fmt::format(
        "logic.delays cannot be {}: it takes unit, mixed or a file that exists", quote(delays)));
  }
  const std::string& stimulus = settings.text("logic.stimulus");
  if (stimulus.empty()) {
    checked_time((settings.count("logic.vectors") - 1) * pace_of(settings, false).interval);
  } else if (!is_present(stimulus)) {
    throw InputError(stimulus + ": there is no such file for logic.stimulus");
  }
}

Design load_design(const BuildRequest& request) {
  check_settings(request);
  const Settings& settings = request.settings;
  Design design{.netlist = load_netlist(settings.text("logic.circuit"))};
  const Netlist& netlist = design.netlist;
  Circuit& circuit = design.circuit;
  limit_fan_in_and_out(design.netlist);
  const std::vector<NodeId> sorted = evaluation_order(netlist);
  circuit.nodes = nodes_of(netlist, sorted, delays_of(request, netlist));

  const Pace pace = pace_of(settings, netlist.has_flip_flops());
  if (const std::string& file = settings.text("logic.stimulus"); file.empty()) {
    apply_random_vectors(netlist, pace, settings.small_count("logic.vectors"), request.seed,
                         circuit);
  } else {
    apply_stimulus_file(netlist, pace, file, circuit);
  }
  design.depth = static_cast<unsigned>(longest_path(
      design, sorted, [](const Node& node) { return node.kind == Node::Kind::gate ? 1U : 0U; }));
  circuit.horizon =
      checked_time(last_stimulus_or_tick(circuit) +
                   longest_path(design, sorted, [](const Node& node) { return node.delay; }));
  circuit.window = window_of(settings);
  circuit.settings = setup_for(request).settings;
  // The guest's heap, and so its cache misses, must not depend on how long a file's name is.
  std::erase_if(circuit.settings,
                [](const auto& entry) { return entry.first.starts_with("logic."); });
  return design;
}

}  // namespace oldiron::logic
