#pragma once

#include <functional>

#include "tools/study/outcome.hpp"

namespace oldiron::study {

// Lists the points, and checks all that can be checked before anything runs. Throws InputError.
Outcome plan(Study study, const Choices& choices);

// Throws InputError for a machine or setting on the command line that no study could use.
void check_choices_were_used(const std::vector<Outcome>& outcomes);

// Runs that several points share, such as their sequential references, are made once.
void run_points(Outcome& outcome, unsigned jobs,
                const std::function<void(std::size_t done, std::size_t all)>& progress);

}  // namespace oldiron::study
