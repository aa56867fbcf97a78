#pragma once

// The modules' configurations, from the parameters in this folder's TOML files.

#include <string>
#include <vector>

#include "include/oldiron/settings.hpp"
#include "platforms/cpu/i860_costs.hpp"
#include "platforms/delta/node_caches.hpp"
#include "platforms/delta/nx_kernel.hpp"
#include "platforms/processor/processor_settings.hpp"

namespace oldiron::delta {

// If not, it is a hypercube.
bool is_mesh(const Settings& settings);
// The network's sides, with a mesh's columns first. Throws InputError if there is no such shape.
std::vector<unsigned> network_sides(const Settings& settings, unsigned nodes);
// Those of mesh.shape, or 0.
unsigned nodes_in_shape(const Settings& settings);

Network::Config network_config(const Settings& settings, std::uint64_t seed);
NxKernel::Config kernel_config(const Settings& settings);
unsigned global_algorithm(const Settings& settings);
cpu::I860Costs instruction_costs(const Settings& settings);

NodeCaches::Config caches_config(const Settings& settings);

}  // namespace oldiron::delta
