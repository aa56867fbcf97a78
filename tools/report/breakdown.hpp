#pragma once

#include <string>

#include "tools/study/outcome.hpp"

namespace oldiron::report {

// Where the time went, as HTML: a bar for each of the figure's points.
std::string breakdown(const study::Outcome& outcome, const study::Figure& figure);

}  // namespace oldiron::report
