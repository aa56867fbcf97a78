#pragma once

#include <string>
#include <vector>

#include "experiments/study/scorecard.hpp"

namespace oldiron::report {

// A figure's points as an HTML table: a row for each value, and for each curve the emulated
// number beside the published one, if it has any. The causes follow as footnotes.
std::string grid(const study::Results& outcome, const study::Figure& figure,
                 const std::vector<study::Score>& scores);

}  // namespace oldiron::report
