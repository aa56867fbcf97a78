#pragma once

#include <optional>
#include <vector>

#include "experiments/study/interval.hpp"

namespace oldiron::study {

// Of the mean, at 95%, by Student's t. Nothing for fewer than two samples.
std::optional<Interval> confidence_interval(const std::vector<double>& samples);

}  // namespace oldiron::study
