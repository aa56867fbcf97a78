#pragma once

#include <map>
#include <string>

#include "experiments/study/scorecard.hpp"

namespace oldiron::study {

// The scorecard's reader of published numbers. A row names a claim, or else a point. Both throw
// InputError.

// Makes a claim of each row that names a point.
void add_claims_of_points(Study& study);
// By the claim's id, in lower case.
std::map<std::string, Score> read_published(const Study& study);

}  // namespace oldiron::study
