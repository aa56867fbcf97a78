#pragma once

// A circuit as its file describes it: named gates of any width.

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "workloads/logic/guest/circuit.hpp"

namespace oldiron::logic {

// What a circuit may have, before the buffers and trees that limit fan-in and fan-out.
constexpr std::size_t most_gates = std::size_t{1} << 21U;
constexpr std::size_t most_gate_inputs = std::size_t{1} << 23U;

// A gate drives one signal, which has its name.
struct Gate {
  enum class Type : std::uint8_t {
    input,
    flip_flop,
    buffer,
    inverter,
    and_gate,
    nand_gate,
    or_gate,
    nor_gate,
    xor_gate,
    xnor_gate,
    table,  // any function of up to `most_ports` inputs, constants included
  };

  Type type = Type::buffer;
  std::vector<NodeId> inputs;
  std::uint8_t table = 0;    // of Type::table, as in Node
  bool starts_high = false;  // of a flip-flop
  // An added gate has those of the gate that it serves. A generated circuit has no lines.
  std::string name;
  unsigned line = 0;
};

struct Netlist {
  std::string source;       // the file, or the generated circuit's name
  std::vector<Gate> gates;  // the circuit's own in file order, and then the added ones
  NodeId own_gates = 0;
  std::vector<NodeId> outputs;

  bool has_flip_flops() const;
  // Appends a gate that serves `owner`.
  NodeId add_for(NodeId owner, Gate::Type type, std::vector<NodeId> inputs);
  // "file:line"
  std::string place(NodeId gate) const;
  // "gate 'N123' (file:line)"
  std::string describe(NodeId gate) const;
};

// By its name in a .bench file, in any letter case.
std::optional<Gate::Type> gate_type_named(std::string_view name);

}  // namespace oldiron::logic
