#include "experiments/report/levels.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <ranges>

namespace oldiron::report {

double Level::least() const { return std::ranges::min(std::views::values(values)); }
double Level::most() const { return std::ranges::max(std::views::values(values)); }

std::vector<Level> levels_of(const study::Results& outcome, const study::Figure& figure,
                             const std::string& measure) {
  std::vector<Level> levels;
  for (const study::Curve& curve : figure.curves) {
    Level own{&curve, {}};
    for (const study::Point* point : outcome.points_of(figure, curve)) {
      if (const auto mean = point->mean(measure)) own.values[point->x] = mean->high;
    }
    if (own.values.empty()) continue;
    const auto same = std::ranges::find_if(levels, [&](const Level& level) {
      std::size_t shared = 0;
      for (const auto& [x, value] : own.values) {
        if (!level.values.contains(x)) continue;
        if (level.values.at(x) != value) return false;
        ++shared;
      }
      return shared > 0 || (level.least() == own.most() && level.most() == own.least());
    });
    if (same == levels.end()) {
      levels.push_back(std::move(own));
    } else {
      same->values.merge(own.values);
    }
  }
  return levels;
}

std::string range_of(const std::vector<Level>& levels) {
  const auto text = [](double value) { return study::Interval::exactly(value).text(); };
  const std::string least = text(std::ranges::min(levels, {}, &Level::least).least());
  const std::string most = text(std::ranges::max(levels, {}, &Level::most).most());
  return least == most ? least : fmt::format("{} to {}", least, most);
}

}  // namespace oldiron::report
