#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "include/oldiron/simulate.hpp"

namespace oldiron {

// The guest that joins the simulation's engine to its workload's model. It is compiled on first
// use, and cached. Throws InputError.
std::filesystem::path simulator_executable(const Simulation& simulation);
std::string simulator_name(const Simulation& simulation);

// The macros that it is compiled with.
std::vector<std::string> simulator_definitions(const Simulation& simulation);
// Simulations that agree in this have the same guest, while no file changes.
std::string simulator_identity(const Simulation& simulation);

// Whether a source has an #include that may be of the user's own header.
bool has_own_includes(const std::string& source);

}  // namespace oldiron
