#pragma once

#include <functional>

#include "tools/study/outcome.hpp"

namespace oldiron::study {

// Runs that several points share, such as their sequential references, are made once.
void run_points(Outcome& outcome, unsigned jobs,
                const std::function<void(std::size_t done, std::size_t all)>& progress);

}  // namespace oldiron::study
