#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "workloads/logic/host/netlist.hpp"

namespace oldiron::logic {

// A circuit that needs no file, such as "multiplier" or "corrector-64".
struct GeneratedCircuit {
  // Nothing if no generator has the name. Throws InputError for an impossible size.
  static std::optional<GeneratedCircuit> named(std::string_view name);

  Netlist netlist() const { return generate(name, bits); }

  std::string name;
  unsigned bits = 0;
  Netlist (*generate)(const std::string& name, unsigned bits) = nullptr;
};

}  // namespace oldiron::logic
