#include "workloads/logic/host/netlist_builder.hpp"

#include <fmt/format.h>

#include "base/text.hpp"
#include "include/oldiron/error.hpp"
#include "workloads/logic/host/lines.hpp"

namespace oldiron::logic {

std::string too_many_gates() {
  return fmt::format("logic.circuit has more gates than the limit of {}", most_gates);
}

void NetlistBuilder::check_size(std::size_t more_inputs) {
  if (wires_.size() > most_gates) fail(too_many_gates());
  gate_inputs_ += more_inputs;
  if (gate_inputs_ > most_gate_inputs) {
    fail(fmt::format("the gates of logic.circuit have more inputs than the limit of {}",
                     most_gate_inputs));
  }
}

void NetlistBuilder::fail_at(unsigned line, std::string_view cause) const {
  throw InputError(fmt::format("{}: {}", place_in(source_, line), cause));
}

NetlistBuilder::Signal NetlistBuilder::signal_named(std::string_view name) {
  const auto [entry, is_new] = signals_.try_emplace(std::string(name), wires_.size());
  if (is_new) wires_.push_back({.name = entry->first});
  check_size(0);
  return entry->second;
}

NetlistBuilder::Signal NetlistBuilder::use(std::string_view name) {
  const Signal signal = signal_named(name);
  if (!wires_[signal].first_use) wires_[signal].first_use = line_;
  return signal;
}

NetlistBuilder::Signal NetlistBuilder::define(std::string_view name, Gate gate) {
  const Signal signal = signal_named(name);
  std::optional<Gate>& driver = wires_[signal].driver;
  if (driver) {
    fail(fmt::format("signal {} is driven twice: here and on line {}", quote(name), driver->line));
  }
  check_size(gate.inputs.size());
  gate.line = line_;
  driver = std::move(gate);
  own_.push_back(signal);
  return signal;
}

NetlistBuilder::Signal NetlistBuilder::add_part(std::string_view owner, Gate gate) {
  check_size(gate.inputs.size());
  gate.line = line_;
  parts_.push_back(static_cast<Signal>(wires_.size()));
  wires_.push_back({.name = std::string(owner), .driver = std::move(gate)});
  return parts_.back();
}

std::optional<unsigned> NetlistBuilder::first_use(std::string_view name) const {
  const auto found = signals_.find(std::string(name));
  return found == signals_.end() ? std::nullopt : wires_[found->second].first_use;
}

std::optional<unsigned> NetlistBuilder::definition(std::string_view name) const {
  const auto found = signals_.find(std::string(name));
  if (found == signals_.end() || !wires_[found->second].driver) return std::nullopt;
  return wires_[found->second].driver->line;
}

void NetlistBuilder::remove(std::string_view name) { std::erase(own_, signal_named(name)); }

Netlist NetlistBuilder::finish() && {
  for (const Wire& wire : wires_) {
    if (wire.driver || !wire.first_use) continue;
    fail_at(*wire.first_use, fmt::format("signal {} is used but never driven", quote(wire.name)));
  }
  if (own_.empty()) fail_at(0, "there is no input or gate in this file");

  Netlist netlist{.source = source_, .own_gates = static_cast<NodeId>(own_.size())};
  netlist.gates.reserve(own_.size() + parts_.size());
  std::vector<NodeId> node_of(wires_.size());
  for (const std::vector<Signal>* signals : {&own_, &parts_}) {
    for (const Signal signal : *signals) {
      node_of[signal] = static_cast<NodeId>(netlist.gates.size());
      netlist.gates.push_back(std::move(*wires_[signal].driver));
      netlist.gates.back().name = std::move(wires_[signal].name);
    }
  }
  for (Gate& gate : netlist.gates) {
    for (NodeId& input : gate.inputs) input = node_of[input];
  }
  for (const Signal output : outputs_) netlist.outputs.push_back(node_of[output]);
  return netlist;
}

}  // namespace oldiron::logic
