#pragma once

#include <string>

#include "experiments/compare/comparison.hpp"

// The HTML tables of a comparison's page.
namespace oldiron::compare {

// Each engine on each machine, at the count on which it is fastest. The fastest come first.
std::vector<Pair> fastest(const Comparison& comparison);
std::string overview_table(const Comparison& comparison);

// Of one machine: how each run's ideal speedup divides, and the numbers in its result.
std::string loss_table(const std::vector<Pair>& pairs);
std::string counter_table(const std::vector<Pair>& pairs);

std::string exclusion_table(const Comparison& comparison);

}  // namespace oldiron::compare
