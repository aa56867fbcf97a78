#pragma once

#include <optional>
#include <string>
#include <vector>

#include "experiments/study/results.hpp"

namespace oldiron::study {

struct Score {
  const Claim* claim = nullptr;
  std::optional<double> published;
  std::string published_in;
  std::optional<Interval> emulated;  // nothing if a point was not run
  std::optional<double> error_percent;
  std::optional<bool> holds;  // only a prediction is scored
  std::string cause;          // filled in
};

// The only reader of the published numbers. Throws InputError for a claim that cannot be scored.
// Stand-ins get no scores, so nothing can set them beside the paper.
std::vector<Score> score(const Results& outcome);

}  // namespace oldiron::study
