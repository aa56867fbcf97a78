#pragma once

#include <string>
#include <vector>

#include "include/oldiron/simulate.hpp"

namespace oldiron::compare {

// Simulation::obstacle() without the engine's and the machine's names, so that those with the same
// cause can share a line: "needs shared memory".
std::string obstacle_in_brief(const Simulation& simulation);

// Engines that can run a workload on the same machines, and for one reason on no others.
struct Combination {
  std::vector<std::string> engines;
  std::vector<std::string> machines;  // may be empty
  std::string why_no_others;
};

// Of all built-in engines and machines; those with the most machines come first.
std::vector<Combination> combinations_of(const Component& workload);

}  // namespace oldiron::compare
