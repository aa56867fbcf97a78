#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "experiments/study/scorecard.hpp"

namespace oldiron::report {

// A curve's colour, as "#rrggbb".
std::string_view colour_of(const study::Curve& curve);

struct PlotStyle {
  std::string name;  // of the files; by default the figure's id
  bool half_width = false;
  // For curves with dashes, one entry in the legend instead of each one's own.
  std::string dashes_mean;
};

// Writes the figure's gnuplot script, which holds its data, into `folder`, and runs it there.
// Returns the SVG that it made.
std::string plot(const study::Results& outcome, const study::Figure& figure,
                 const std::vector<study::Score>& scores, const std::filesystem::path& folder,
                 PlotStyle style = {});

}  // namespace oldiron::report
