#pragma once

#include <filesystem>

#include "include/oldiron/simulate.hpp"

namespace oldiron {

// The guest that joins the simulation's engine to its workload's model. It is compiled on first
// use, and cached.
std::filesystem::path simulator_executable(const Simulation& simulation);

}  // namespace oldiron
