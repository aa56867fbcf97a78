#include "workloads/logic/host/netlist.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "base/text.hpp"
#include "workloads/logic/host/lines.hpp"

namespace oldiron::logic {

bool Netlist::has_flip_flops() const {
  return std::ranges::find(gates, Gate::Type::flip_flop, &Gate::type) != gates.end();
}

NodeId Netlist::add_for(NodeId owner, Gate::Type type, std::vector<NodeId> inputs) {
  gates.push_back({.type = type,
                   .inputs = std::move(inputs),
                   .name = gates[owner].name,
                   .line = gates[owner].line});
  return static_cast<NodeId>(gates.size() - 1);
}

std::string Netlist::place(NodeId gate) const { return place_in(source, gates[gate].line); }

std::string Netlist::describe(NodeId gate) const {
  return fmt::format("{} {} ({})", gate < own_gates ? "gate" : "a gate added for",
                     quote(gates[gate].name), place(gate));
}

std::optional<Gate::Type> gate_type_named(std::string_view name) {
  using enum Gate::Type;
  static const std::map<std::string, Gate::Type> types{
      {"input", input},    {"dff", flip_flop},  {"dffrse", flip_flop}, {"buf", buffer},
      {"buff", buffer},    {"not", inverter},   {"inv", inverter},     {"and", and_gate},
      {"nand", nand_gate}, {"or", or_gate},     {"nor", nor_gate},     {"xor", xor_gate},
      {"xnor", xnor_gate}, {"nxor", xnor_gate}, {"lut", table}};
  const auto found = types.find(lower_case(name));
  return found == types.end() ? std::nullopt : std::optional(found->second);
}

}  // namespace oldiron::logic
