#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "workloads/logic/host/netlist_builder.hpp"

namespace oldiron::logic {

// A sum of products, as BLIF's .names gives it.
struct Cover {
  std::vector<NetlistBuilder::Signal> inputs;
  std::vector<std::string> cubes;  // a '0', '1' or '-' for each input
  bool value = true;               // the output where a cube holds
};

// One gate if the cover is narrow or a plain AND, NAND, OR or NOR. Otherwise the last gate of two
// levels, whose other parts are added to the builder.
Gate gate_for_cover(const Cover& cover, std::string_view name, NetlistBuilder& builder);

}  // namespace oldiron::logic
