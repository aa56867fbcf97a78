#pragma once

#include <vector>

#include "experiments/study/results.hpp"

namespace oldiron::study {

// Lists the points, and checks all that can be checked before anything runs. Throws InputError.
Results plan(Study study, const Choices& choices);

// The command line's settings are for every point that has them. Adds those that applied to `used`.
void apply_assignments(Simulation& simulation, const Choices& choices, std::set<std::string>& used);

// Throws InputError for a machine or setting on the command line that no study could use.
void check_choices_were_used(const std::vector<Results>& outcomes);

}  // namespace oldiron::study
