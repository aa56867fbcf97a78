#include "experiments/report/plot.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <ranges>
#include <set>

#include "base/child_process.hpp"
#include "base/files.hpp"
#include "base/text.hpp"
#include "experiments/report/legend.hpp"
#include "experiments/report/levels.hpp"

namespace oldiron::report {
namespace {

std::string coordinate(double value) {
  return value != 0 && std::abs(value) < 0.01 ? fmt::format("{:.4g}", value)
                                              : fmt::format("{:.4f}", value);
}

// Numbers along the axis give lines, and text gives a group of bars for each value.
class Script {
 public:
  Script(const study::Results& outcome, const study::Figure& figure, PlotStyle style)
      : figure_(figure),
        style_(std::move(style)),
        stand_ins_(outcome.stand_ins(&figure)),
        shows_confidence_(outcome.choices.is_sweep),
        bars_(figure.has_text_axis()),
        groups_(outcome.values_of(figure)) {
    for (const study::Curve& curve : figure.curves) {
      if (!outcome.points_of(figure, curve).empty()) drawn_.push_back(&curve);
    }
  }

  void add_curve(const study::Curve& curve, const std::vector<const study::Point*>& points) {
    Rows rows;
    for (const study::Point* point : points) {
      const std::optional<study::Interval> mean = point->mean(figure_.measure);
      const std::optional<double> x = position(curve, point->x);
      if (!mean || !x) continue;
      const auto of = [&](const Record& record) {
        return point->measure_in(record, figure_.measure).value_or(0) / figure_.scale;
      };
      const auto [least, most] = std::ranges::minmax_element(point->records, {}, of);
      study::Interval bar{of(*least), of(*most)};
      if (shows_confidence_) {
        bar = point->confidence(figure_.measure).value_or(study::Interval::exactly(mean->high)) /
              study::Interval::exactly(figure_.scale);
      }
      const std::string row =
          fmt::format("{} {} {} {}\n", *x, coordinate(mean->high / figure_.scale),
                      coordinate(bar.low), coordinate(bar.high));
      rows.all += row;
      const bool cut_short = is_time() && std::ranges::any_of(point->records, &Record::cut_off);
      (mean->exact() && !cut_short ? rows.measured : rows.bounds) += row;
      rows.have_spread |= bar.low < bar.high;
      ticks_.insert(*x);
      make_room_for(shows_confidence_ ? mean->high / figure_.scale : bar.low);
      make_room_for(bar.high);
    }
    if (rows.all.empty()) return;
    if (bars_) {
      add_bars(curve, rows);
    } else {
      add_line(curve, rows);
    }
    has_bounds_ |= !rows.bounds.empty();
  }

  void add_published(const study::Curve& curve, const std::string& at, double value,
                     const study::Claim& claim) {
    const std::optional<double> x = position(curve, at);
    if (!x) return;
    if (!empty()) ticks_.insert(*x);  // it may lie beyond the points that were run
    value /= figure_.scale;
    const bool erratum = claim.cell && claim.role == "erratum";
    const bool reference = claim.role == "reference";
    add(fmt::format("{} {}\n", *x, value), fmt::format("with points {} linecolor rgb '{}' notitle",
                                                       erratum     ? erratum_marker
                                                       : reference ? reference_marker
                                                                   : published_marker(),
                                                       bars_ ? ink : colour_of(curve)));
    roles_.insert(erratum || reference ? claim.role : "published");
    make_room_for(value);
  }

  bool empty() const { return ticks_.empty(); }

  // Last, because the curves decide whether a bound is near enough to be drawn.
  void add_limits(const study::Results& outcome) {
    const double reach = 1.5 * std::max(top_, 1.0) * figure_.scale;
    if (figure_.measure == "speedup") {
      const std::vector<Level> bounds = levels_of(outcome, figure_, "speedup_bound");
      bool any_drawn = false;
      for (const Level& bound : bounds) {
        any_drawn |= add_level(bound, bounds.size() == 1 ? ink : colour_of(*bound.curve), reach);
      }
      if (bounds.empty()) return;
      legend_.add(any_drawn ? fmt::format("with lines {} linecolor rgb '{}'", level_dashes, ink)
                            : "with points pointtype 8 linecolor rgb '#555555'",
                  fmt::format("critical-path bound: {}", range_of(bounds)));
    } else if (figure_.measure == "seconds" && style_.half_width) {
      // The first is that of the machine as it is.
      const std::vector<Level> times = levels_of(outcome, figure_, "sequential_seconds");
      if (times.empty()) return;
      add_level(times.front(), ink, std::numeric_limits<double>::infinity());
      legend_.add(fmt::format("with lines {} linecolor rgb '{}'", level_dashes, ink), "sequential");
    }
  }

  std::string text() const {
    const study::Figure& figure = figure_;
    std::vector<std::string> plots = plots_;
    Legend legend = legend_;
    const auto explain = [&](bool shown, std::string_view marker, const std::string& label) {
      if (shown) legend.add(fmt::format("with points {} linecolor rgb '#555555'", marker), label);
    };
    if (figure.axis == "procs" && figure.measure == "speedup") {
      plots.insert(plots.begin(), "x with lines linecolor rgb '#c8c8c8' notitle");
      legend.add("with lines linecolor rgb '#c8c8c8'", "linear");
    }
    if (!style_.dashes_mean.empty()) {
      legend.add("with lines linewidth 2 dashtype (6,4) linecolor rgb '#555555'",
                 style_.dashes_mean);
    }
    explain(roles_.contains("published"), published_marker(), "published");
    explain(roles_.contains("erratum"), erratum_marker, "published, in error");
    explain(roles_.contains("reference"), reference_marker, "on another machine");
    explain(has_bounds_, bound_marker(), is_time() ? "above this; cut off" : "below this; cut off");
    std::ranges::copy(legend.entries(), std::back_inserter(plots));
    const Legend::Layout layout = legend.layout(style_.half_width);
    const std::string title =
        stand_ins_.empty()
            ? ""
            : fmt::format("set title {} textcolor rgb '#6b4e00'\n",
                          literal(fmt::format("on stand-ins: {}", fmt::join(stand_ins_, ", "))));
    return fmt::format(
        "set terminal svg size {8} dynamic noenhanced font 'sans-serif,14' background "
        "'#ffffff' name '{0}'\n"
        "set output '{0}.svg'\nset encoding utf8\n"
        "set border 3 linecolor rgb '#555555'\nset tics nomirror out scale 0.5\n"
        "set grid ytics linetype 1 linecolor rgb '#e8e8e8'\nset errorbars 0.6\n"
        "{9}{1}set xlabel {2}\nset ylabel {3}\n{4}\n{5}\n{6}plot {7}\n",
        style_.name, title, literal(figure.axis_label), literal(figure.measure_label),
        bars_ ? text_axis() : number_axis(), measure_axis(), data_, fmt::join(plots, ", \\\n  "),
        layout.size, layout.commands);
  }

 private:
  static constexpr std::string_view erratum_marker = "pointtype 2 pointsize 0.8 linewidth 2";
  static constexpr std::string_view reference_marker = "pointtype 6 pointsize 1.2 linewidth 2";
  static constexpr std::string_view level_dashes = "linewidth 1.5 dashtype (12,4,2,4)";
  static constexpr std::string_view ink = "#1d2329";

  struct Rows {
    std::string all;
    std::string measured;
    std::string bounds;
    bool have_spread = false;
  };

  // Small enough to sit on one bar of a group.
  std::string_view published_marker() const {
    return bars_ ? "pointtype 13 pointsize 0.7" : "pointtype 12 pointsize 1.4 linewidth 2";
  }

  // A run that was cut off would have been slower than it is drawn.
  bool is_time() const { return figure_.measure == "seconds"; }
  std::string_view bound_marker() const {
    return is_time() ? "pointtype 8 pointsize 1.2 linewidth 2"
                     : "pointtype 10 pointsize 1.2 linewidth 2";
  }

  // Whether any of it is within reach, and so drawn.
  bool add_level(const Level& level, std::string_view colour, double reach) {
    if (level.least() > reach) return false;
    const std::string style =
        fmt::format("with lines {} linecolor rgb '{}' notitle", level_dashes, colour);
    std::map<double, std::string> rows;
    for (const auto& [at, value] : level.values) {
      const double x = position(*level.curve, at).value_or(0);
      const std::string y = coordinate(value / figure_.scale);
      if (value <= reach) make_room_for(value / figure_.scale);
      const double middle = std::round(x);  // of a group of bars
      rows[x] = bars_ ? fmt::format("{0} {2}\n{1} {2}\n\n", middle - 0.45, middle + 0.45, y)
                      : fmt::format("{} {}\n", x, y);
    }
    if (!bars_ && level.least() == level.most()) {
      plots_.push_back(fmt::format("{} {}", coordinate(level.least() / figure_.scale), style));
    } else {
      add(fmt::format("{}", fmt::join(std::views::values(rows), "")), style);
    }
    return true;
  }

  double bar_width() const { return 0.8 / static_cast<double>(drawn_.size()); }

  // Nothing for a bar whose group or curve was not run.
  std::optional<double> position(const study::Curve& curve, const std::string& x) const {
    if (!bars_) return parse_number(x);
    const auto group = std::ranges::find(groups_, x);
    const auto bar = std::ranges::find(drawn_, &curve);
    if (group == groups_.end() || bar == drawn_.end()) return std::nullopt;
    return static_cast<double>(group - groups_.begin()) - 0.4 +
           (static_cast<double>(bar - drawn_.begin()) + 0.5) * bar_width();
  }

  void make_room_for(double value) {
    top_ = std::max(top_, value);
    if (value > 0) least_positive_ = std::min(least_positive_, value);
  }

  void add_line(const study::Curve& curve, const Rows& rows) {
    constexpr std::array markers{7, 5, 9};
    constexpr std::array dashes{"solid", "(6,4)", "(2,3)"};
    const std::string style = fmt::format("linecolor rgb '{}'", colour_of(curve));
    const std::string dash =
        fmt::format("linewidth 2 dashtype {}", dashes[curve.dashes % dashes.size()]);
    const int marker = markers[curve.dashes % markers.size()];
    add(rows.all, fmt::format("with lines {} {} notitle", style, dash));
    add(rows.measured,
        fmt::format("with yerrorbars {} pointtype {} pointsize 0.7 notitle", style, marker));
    add(rows.bounds, fmt::format("with points {} {} notitle", style, bound_marker()));
    if (curve.dashes != 0 && !style_.dashes_mean.empty()) return;
    legend_.add(
        fmt::format("with linespoints {} {} pointtype {} pointsize 0.7", style, dash, marker),
        curve.label);
  }

  // What would be a dashed line is a paler bar.
  void add_bars(const study::Curve& curve, const Rows& rows) {
    constexpr std::array densities{0.7, 0.2, 0.45};
    const std::string style =
        fmt::format("with boxes linecolor rgb '{}' fillstyle solid {} border", colour_of(curve),
                    densities[curve.dashes % densities.size()]);
    add(rows.measured, style + " notitle");
    if (rows.have_spread) {
      add(rows.measured,
          fmt::format("with yerrorbars linecolor rgb '{}' pointtype 0 notitle", ink));
    }
    add(rows.bounds,
        fmt::format("with points linecolor rgb '{}' {} notitle", colour_of(curve), bound_marker()));
    legend_.add(style, curve.label);
  }

  std::string number_axis() const {
    const double first = *ticks_.begin();
    const double last = *ticks_.rbegin();
    const double margin = first < last ? (last - first) / 25 : 1;
    std::string range =
        figure_.logarithmic && first > 0
            ? fmt::format("set logscale x\nset xrange [{:.4g}:{:.4g}]", first / 1.2, last * 1.2)
            : fmt::format("set xrange [{}:{}]", first - margin, last + margin);
    constexpr std::size_t most_ticks = 20;
    if (ticks_.size() > most_ticks) return range;
    return fmt::format("set xtics ({})\n{}", fmt::join(ticks_, ", "), range);
  }

  std::string text_axis() const {
    std::vector<std::string> ticks;
    for (const std::string& group : groups_) {
      // A tick's label is a format, in which a percent sign is doubled.
      const std::string label = fmt::format("{}", fmt::join(split(group, '%'), "%%"));
      ticks.push_back(fmt::format("{} {}", literal(label), ticks.size()));
    }
    return fmt::format("set xtics ({}) scale 0\nset xrange [-0.55:{}]\nset boxwidth {:.4f}",
                       fmt::join(ticks, ", "), static_cast<double>(groups_.size()) - 0.45,
                       0.88 * bar_width());
  }

  std::string measure_axis() const {
    if (figure_.measure_logarithmic && top_ > 0) {
      // From a power of ten, and low enough for the shortest bar to be seen.
      const double bottom = std::pow(10, std::floor(std::log10(least_positive_ / 1.2)));
      const double top = std::max(top_ * 1.4, bottom * 10);
      // Powers of ten alone are too few to read a short axis by.
      std::string ticks;
      for (int power = 0; style_.half_width && top < bottom * 1000 && power < 3; ++power) {
        const double unit = bottom * std::pow(10, power);
        ticks += fmt::format("set ytics add ({:.4g}, {:.4g})\n", 2 * unit, 5 * unit);
      }
      return fmt::format("set logscale y\nset format y '%.10g'\n{}set yrange [{:.4g}:{:.4g}]",
                         ticks, bottom, top);
    }
    // A speedup is read against 1.
    const double top = figure_.measure == "speedup" || top_ == 0 ? std::max(top_, 1.0) : top_;
    return top < 1 ? fmt::format("set yrange [0:{:.4g}]", top * 1.1)
                   : fmt::format("set yrange [0:{:.3f}]", top * 1.1);
  }

  void add(const std::string& rows, const std::string& style) {
    if (rows.empty()) return;
    data_ += fmt::format("$data{} << end\n{}end\n", plots_.size(), rows);
    const bool with_range = style.starts_with("with yerrorbars");
    plots_.push_back(
        fmt::format("$data{} using {} {}", plots_.size(), with_range ? "1:2:3:4" : "1:2", style));
  }

  const study::Figure& figure_;
  PlotStyle style_;
  Legend legend_;
  std::vector<std::string> stand_ins_;
  bool shows_confidence_;  // or else the range of the seeds
  bool bars_;
  std::vector<std::string> groups_;
  std::vector<const study::Curve*> drawn_;
  std::string data_;
  std::vector<std::string> plots_;
  std::set<double> ticks_;
  double top_ = 0;
  double least_positive_ = std::numeric_limits<double>::infinity();
  bool has_bounds_ = false;
  std::set<std::string> roles_;  // of the published points
};

}  // namespace

std::string_view colour_of(const study::Curve& curve) {
  // Okabe and Ito's colours, which the colour-blind can tell apart, and then some of Tol's.
  constexpr std::array colours{"#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00",
                               "#56b4e9", "#332288", "#999933", "#882255", "#777777"};
  static_assert(colours.size() == study::distinct_colours);
  return colours[curve.colour % colours.size()];
}

std::string plot(const study::Results& outcome, const study::Figure& figure,
                 const std::vector<study::Score>& scores, const std::filesystem::path& folder,
                 PlotStyle style) {
  if (style.name.empty()) style.name = figure.id;
  Script script(outcome, figure, style);
  for (const study::Curve& curve : figure.curves) {
    script.add_curve(curve, outcome.points_of(figure, curve));
    for (const study::Score& score : scores) {
      const std::optional<study::MeasureName> point =
          score.claim->cell ? score.claim->cell : study::sole_reference(score.claim->emulated);
      if (score.published && point && point->figure == figure.id && point->curve == curve.id &&
          point->measure == figure.measure) {
        script.add_published(curve, point->x, *score.published, *score.claim);
      }
    }
  }
  if (script.empty()) return "";
  script.add_limits(outcome);
  const std::string name = style.name + ".gp";
  write_file(folder / name, script.text());
  const CommandResult drawn =
      run_command({"gnuplot", "--default-settings", name}, Output::capture, folder);
  if (drawn.status != 0) {
    throw std::runtime_error("gnuplot failed: " + std::string(trim(drawn.output)));
  }
  const std::string svg = read_bytes(folder / (style.name + ".svg"));
  return svg.substr(svg.find("<svg"));
}

}  // namespace oldiron::report
