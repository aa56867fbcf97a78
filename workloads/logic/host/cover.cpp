#include "workloads/logic/host/cover.hpp"

#include <algorithm>
#include <optional>

namespace oldiron::logic {
namespace {

using Signal = NetlistBuilder::Signal;
using Type = Gate::Type;

bool holds(std::string_view cube, unsigned row) {
  for (std::size_t input = 0; input < cube.size(); ++input) {
    if (cube[input] == ((row >> input & 1U) != 0 ? '0' : '1')) return false;
  }
  return true;
}

Gate table_gate(const Cover& cover) {
  Gate gate{.type = Type::table, .inputs = cover.inputs};
  for (unsigned row = 0; row < 1U << cover.inputs.size(); ++row) {
    const bool covered =
        std::ranges::any_of(cover.cubes, [&](const std::string& cube) { return holds(cube, row); });
    if (covered == cover.value) gate.table |= 1U << row;
  }
  return gate;
}

// The one cube of the complement, if each cube is a single literal of an input of its own.
std::optional<std::string> complement_of_literals(const Cover& cover) {
  std::string complement(cover.inputs.size(), '-');
  for (const std::string& cube : cover.cubes) {
    const std::size_t input = cube.find_first_not_of('-');
    if (input == std::string::npos || input != cube.find_last_not_of('-') ||
        complement[input] != '-') {
      return std::nullopt;
    }
    complement[input] = cube[input] == '1' ? '0' : '1';
  }
  return complement;
}

// Gives `value` where the cube holds.
Gate product_gate(const std::vector<Signal>& inputs, std::string_view cube, bool value,
                  std::string_view name, NetlistBuilder& builder) {
  std::vector<Signal> high;
  std::vector<Signal> low;
  Cover literals{.cubes = {""}, .value = value};
  for (std::size_t input = 0; input < cube.size(); ++input) {
    if (cube[input] == '-') continue;
    (cube[input] == '1' ? high : low).push_back(inputs[input]);
    literals.inputs.push_back(inputs[input]);
    literals.cubes[0] += cube[input];
  }
  if (literals.inputs.size() <= most_ports) return table_gate(literals);
  if (high.empty()) return {.type = value ? Type::nor_gate : Type::or_gate, .inputs = low};
  if (!low.empty()) high.push_back(builder.add_part(name, {.type = Type::nor_gate, .inputs = low}));
  return {.type = value ? Type::and_gate : Type::nand_gate, .inputs = high};
}

}  // namespace

Gate gate_for_cover(const Cover& cover, std::string_view name, NetlistBuilder& builder) {
  if (cover.inputs.size() <= most_ports) return table_gate(cover);
  if (cover.cubes.size() == 1) {
    return product_gate(cover.inputs, cover.cubes[0], cover.value, name, builder);
  }
  if (const std::optional<std::string> complement = complement_of_literals(cover)) {
    return product_gate(cover.inputs, *complement, !cover.value, name, builder);
  }
  Gate sum{.type = cover.value ? Type::or_gate : Type::nor_gate};
  for (const std::string& cube : cover.cubes) {
    Gate product = product_gate(cover.inputs, cube, true, name, builder);
    sum.inputs.push_back(builder.add_part(name, std::move(product)));
  }
  return sum;
}

}  // namespace oldiron::logic
