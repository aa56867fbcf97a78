#pragma once

#include <string>
#include <vector>

#include "experiments/study/scorecard.hpp"

namespace oldiron::report {

struct Section {
  const study::Results* outcome;
  std::vector<study::Score> scores;
  std::vector<std::string> plots;  // an SVG for each figure; empty if it has no points

  // "11 of 14 predictions hold"
  std::string verdict() const;
};

// One HTML page that needs no other file.
std::string page(const std::vector<Section>& sections);
// The same for a sweep, with links to the pages in the folders of the `others`.
std::string sweep_page(const Section& section, const std::vector<std::string>& others);

// The frame and style of such a page. `links` and `body` are HTML.
std::string document(std::string_view title, std::string_view tagline, const std::string& links,
                     const std::string& body);

}  // namespace oldiron::report
