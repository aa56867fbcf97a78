#pragma once

#include <map>
#include <string>
#include <vector>

#include "experiments/study/results.hpp"

namespace oldiron::report {

// A measure that curves are read against, such as the bound on their speedup.
struct Level {
  const study::Curve* curve;             // the first that has it
  std::map<std::string, double> values;  // by the value on the axis; not empty

  double least() const;
  double most() const;
};

// Curves that agree wherever both have a point share one level.
std::vector<Level> levels_of(const study::Results& outcome, const study::Figure& figure,
                             const std::string& measure);

// "57" or "12 to 57". There must be a level.
std::string range_of(const std::vector<Level>& levels);

}  // namespace oldiron::report
