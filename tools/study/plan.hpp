#pragma once

#include <vector>

#include "tools/study/outcome.hpp"

namespace oldiron::study {

// Lists the points, and checks all that can be checked before anything runs. Throws InputError.
Outcome plan(Study study, const Choices& choices);

// Throws InputError for a machine or setting on the command line that no study could use.
void check_choices_were_used(const std::vector<Outcome>& outcomes);

}  // namespace oldiron::study
