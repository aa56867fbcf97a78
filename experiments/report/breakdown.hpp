#pragma once

#include <string>

#include "experiments/study/results.hpp"

namespace oldiron::report {

// Where the time went, as HTML: a bar for each of the figure's points.
std::string breakdown(const study::Results& outcome, const study::Figure& figure);

}  // namespace oldiron::report
