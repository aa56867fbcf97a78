#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "tools/study/scorecard.hpp"

namespace oldiron::report {

// A curve's colour, as "#rrggbb".
std::string_view colour_of(const study::Curve& curve);

// Writes the figure's gnuplot script, which holds its data, into `folder`, and runs it there.
// Returns the SVG that it made.
std::string plot(const study::Outcome& outcome, const study::Figure& figure,
                 const std::vector<study::Score>& scores, const std::filesystem::path& folder);

}  // namespace oldiron::report
