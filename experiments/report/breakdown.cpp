#include "experiments/report/breakdown.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "experiments/report/html.hpp"
#include "experiments/report/plot.hpp"
#include "experiments/study/measures.hpp"

namespace oldiron::report {
namespace {

std::string time_bar(const study::Point& point, const study::Figure& figure) {
  const std::optional<study::Interval> value = point.mean(figure.measure);
  std::string bar = escape(point.failure());
  for (const TimeShare& share : time_shares()) {
    const double percent = point.mean(std::string(share.measure)).value_or(study::Interval{}).low;
    if (percent < 0.05) continue;
    bar += fmt::format(R"(<i class="{0}" style="flex:{1:.2f}" title="{2} {1:.1f}%">{3}</i>)",
                       share.measure, percent, share.label,
                       percent >= 12 ? fmt::format("{:.0f}%", percent) : "");
  }
  return fmt::format(
      R"(<span>{}</span><div class="bar">{}</div><b>{}</b>)", escape(point.x), bar,
      value ? escape((*value / study::Interval::exactly(figure.scale)).text()) : "none");
}

}  // namespace

std::string breakdown(const study::Results& outcome, const study::Figure& figure) {
  std::string html = fmt::format(
      "<h4>Where the processors' time went</h4>\n<p class=\"caption\">A bar for each point: {} on "
      "its "
      "left, {} on its right.</p>\n<p class=\"legend\">",
      escape(figure.axis_label), escape(figure.measure_label));
  for (const TimeShare& share : time_shares()) {
    const auto shows = [&](const study::Point& point) {
      return point.figure == figure.id &&
             point.mean(std::string(share.measure)).value_or(study::Interval{}).low > 0;
    };
    if (std::ranges::none_of(outcome.points, shows)) continue;
    html += fmt::format("<span><i class=\"{}\"></i>{}</span>", share.measure, share.label);
  }
  html += "</p>\n<div class=\"curves\">\n";
  for (const study::Curve& curve : figure.curves) {
    const std::vector<const study::Point*> points = outcome.points_of(figure, curve);
    if (points.empty()) continue;
    html += fmt::format(R"(<div><h5 style="border-color:{}">{}</h5><div class="bars">)",
                        colour_of(curve), escape(curve.label));
    for (const study::Point* point : points) html += time_bar(*point, figure);
    html += "</div></div>\n";
  }
  return html + "</div>\n";
}

}  // namespace oldiron::report
