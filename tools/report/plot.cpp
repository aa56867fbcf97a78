#include "tools/report/plot.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <set>

#include "platforms/core/child_process.hpp"
#include "platforms/core/files.hpp"
#include "platforms/core/text.hpp"

namespace oldiron::report {
namespace {

// gnuplot substitutes nothing within single quotes.
std::string literal(std::string text) {
  std::ranges::replace_if(
      text, [](unsigned char letter) { return std::iscntrl(letter) != 0; }, ' ');
  return fmt::format("'{}'", fmt::join(split(text, '\''), "''"));
}

std::string coordinate(double value) {
  return value != 0 && std::abs(value) < 0.01 ? fmt::format("{:.4g}", value)
                                              : fmt::format("{:.4f}", value);
}

// Numbers along the axis give lines, and text gives a group of bars for each value.
class Script {
 public:
  Script(const study::Outcome& outcome, const study::Figure& figure)
      : figure_(figure),
        stand_ins_(outcome.stand_ins(&figure)),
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
      const std::string row =
          fmt::format("{} {} {} {}\n", *x, coordinate(mean->high / figure_.scale),
                      coordinate(of(*least)), coordinate(of(*most)));
      rows.all += row;
      (mean->exact() ? rows.measured : rows.bounds) += row;
      rows.have_spread |= of(*least) < of(*most);
      ticks_.insert(*x);
      make_room_for(of(*least));
      make_room_for(of(*most));
    }
    if (rows.all.empty()) return;
    if (bars_) {
      add_bars(curve, rows);
    } else {
      add_line(curve, rows);
    }
    has_bounds_ |= !rows.bounds.empty();
  }

  void add_published(const study::Curve& curve, const std::string& at, double value, bool erratum) {
    const std::optional<double> x = position(curve, at);
    if (!x) return;
    value /= figure_.scale;
    add(fmt::format("{} {}\n", *x, value),
        fmt::format("with points {} linecolor rgb '{}' notitle",
                    erratum ? erratum_marker : published_marker(), bars_ ? ink : colour_of(curve)));
    (erratum ? has_errata_ : has_published_) = true;
    make_room_for(value);
  }

  bool empty() const { return ticks_.empty(); }

  std::string text() const {
    const study::Figure& figure = figure_;
    std::vector<std::string> plots = plots_;
    constexpr std::string_view grey = "linecolor rgb '#555555'";
    if (figure.axis == "procs" && figure.measure == "speedup") {
      plots.insert(plots.begin(), "x with lines linecolor rgb '#c8c8c8' title 'linear'");
    }
    if (has_published_)
      plots.push_back(
          fmt::format("keyentry with points {} {} title 'published'", published_marker(), grey));
    if (has_errata_) {
      plots.push_back(fmt::format("keyentry with points {} {} title 'published, in error'",
                                  erratum_marker, grey));
    }
    if (has_bounds_) {
      plots.push_back(
          fmt::format("keyentry with points pointtype 10 pointsize 1.2 linewidth 2 {} title 'below "
                      "this; cut off'",
                      grey));
    }
    const std::string title =
        stand_ins_.empty()
            ? ""
            : fmt::format("set title {} textcolor rgb '#6b4e00'\n",
                          literal(fmt::format("on stand-ins: {}", fmt::join(stand_ins_, ", "))));
    return fmt::format(
        "set terminal svg size 860,420 dynamic noenhanced font 'sans-serif,14' background "
        "'#ffffff' name '{0}'\n"
        "set output '{0}.svg'\nset encoding utf8\n"
        "set border 3 linecolor rgb '#555555'\nset tics nomirror out scale 0.5\n"
        "set grid ytics linetype 1 linecolor rgb '#e8e8e8'\nset errorbars 0.6\n"
        "set rmargin at screen 0.72\nset key at screen 0.73,0.95 left top Left reverse spacing "
        "1.35 samplen 3\n"
        "{1}set xlabel {2}\nset ylabel {3}\n{4}\n{5}\n{6}plot {7}\n",
        figure.id, title, literal(figure.axis_label), literal(figure.measure_label),
        bars_ ? text_axis() : number_axis(), measure_axis(), data_, fmt::join(plots, ", \\\n  "));
  }

 private:
  static constexpr std::string_view erratum_marker = "pointtype 2 pointsize 0.8 linewidth 2";
  static constexpr std::string_view bound_marker = "pointtype 10 pointsize 1.2 linewidth 2";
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
    add(rows.bounds, fmt::format("with points {} {} notitle", style, bound_marker));
    plots_.push_back(
        fmt::format("keyentry with linespoints {} {} pointtype {} pointsize 0.7 title {}", style,
                    dash, marker, literal(curve.label)));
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
        fmt::format("with points linecolor rgb '{}' {} notitle", colour_of(curve), bound_marker));
    plots_.push_back(fmt::format("keyentry {} title {}", style, literal(curve.label)));
  }

  std::string number_axis() const {
    const double first = *ticks_.begin();
    const double last = *ticks_.rbegin();
    const double margin = first < last ? (last - first) / 25 : 1;
    const std::string range =
        figure_.logarithmic && first > 0
            ? fmt::format("set logscale x\nset xrange [{:.4g}:{:.4g}]", first / 1.2, last * 1.2)
            : fmt::format("set xrange [{}:{}]", first - margin, last + margin);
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
      return fmt::format("set logscale y\nset format y '%.10g'\nset yrange [{:.4g}:{:.4g}]", bottom,
                         std::max(top_ * 1.4, bottom * 10));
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
  std::vector<std::string> stand_ins_;
  bool bars_;
  std::vector<std::string> groups_;
  std::vector<const study::Curve*> drawn_;
  std::string data_;
  std::vector<std::string> plots_;
  std::set<double> ticks_;
  double top_ = 0;
  double least_positive_ = std::numeric_limits<double>::infinity();
  bool has_bounds_ = false;
  bool has_published_ = false;
  bool has_errata_ = false;
};

}  // namespace

std::string_view colour_of(const study::Curve& curve) {
  // Okabe and Ito's colours, which the colour-blind can tell apart.
  constexpr std::array colours{"#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9"};
  return colours[curve.colour % colours.size()];
}

std::string plot(const study::Outcome& outcome, const study::Figure& figure,
                 const std::vector<study::Score>& scores, const std::filesystem::path& folder) {
  Script script(outcome, figure);
  for (const study::Curve& curve : figure.curves) {
    script.add_curve(curve, outcome.points_of(figure, curve));
    for (const study::Score& score : scores) {
      const std::optional<study::Reference> point = study::sole_reference(score.claim->emulated);
      if (score.published && point && point->figure == figure.id && point->curve == curve.id &&
          point->measure == figure.measure) {
        script.add_published(curve, point->x, *score.published,
                             score.claim->cell && score.claim->role == "erratum");
      }
    }
  }
  if (script.empty()) return "";
  const std::string name = figure.id + ".gp";
  write_file(folder / name, script.text());
  const CommandResult drawn =
      run_command({"gnuplot", "--default-settings", name}, Output::capture, folder);
  if (drawn.status != 0) {
    throw std::runtime_error("gnuplot failed: " + std::string(trim(drawn.output)));
  }
  const std::string svg = read_bytes(folder / (figure.id + ".svg"));
  return svg.substr(svg.find("<svg"));
}

}  // namespace oldiron::report
