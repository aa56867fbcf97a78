#include "tools/report/plot.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <set>

#include "platforms/core/child_process.hpp"
#include "platforms/core/files.hpp"
#include "platforms/core/text.hpp"
#include "tools/report/measures.hpp"

namespace oldiron::report {
namespace {

// gnuplot substitutes nothing within single quotes.
std::string literal(std::string text) {
  std::ranges::replace_if(
      text, [](unsigned char letter) { return std::iscntrl(letter) != 0; }, ' ');
  return fmt::format("'{}'", fmt::join(split(text, '\''), "''"));
}

class Script {
 public:
  explicit Script(const study::Figure& figure) : figure_(figure) {}

  void add_curve(const study::Curve& curve, const std::vector<const study::Point*>& points) {
    constexpr std::array markers{7, 5, 9};
    constexpr std::array dashes{"solid", "(6,4)", "(2,3)"};
    std::string line;
    std::string measured;
    std::string bounds;
    for (const study::Point* point : points) {
      const std::optional<study::Interval> mean = point->mean(figure_.measure);
      if (!mean) continue;
      const auto of = [&](const Record& record) {
        return measure_of(record, figure_.measure).value_or(0) / figure_.scale;
      };
      const auto [least, most] = std::ranges::minmax_element(point->records, {}, of);
      const std::string row = fmt::format("{} {:.4f} {:.4f} {:.4f}\n", point->x,
                                          mean->high / figure_.scale, of(*least), of(*most));
      line += row;
      (mean->exact() ? measured : bounds) += row;
      ticks_.insert(point->x);
      top_ = std::max(top_, of(*most));
    }
    if (line.empty()) return;
    const std::string style = fmt::format("linecolor rgb '{}'", colour_of(curve));
    const std::string dash =
        fmt::format("linewidth 2 dashtype {}", dashes[curve.dashes % dashes.size()]);
    const int marker = markers[curve.dashes % markers.size()];
    add(line, fmt::format("with lines {} {} notitle", style, dash));
    add(measured,
        fmt::format("with yerrorbars {} pointtype {} pointsize 0.7 notitle", style, marker));
    add(bounds,
        fmt::format("with points {} pointtype 10 pointsize 1.2 linewidth 2 notitle", style));
    plots_.push_back(
        fmt::format("keyentry with linespoints {} {} pointtype {} pointsize 0.7 title {}", style,
                    dash, marker, literal(curve.label)));
    has_bounds_ |= !bounds.empty();
  }

  void add_published(const study::Curve& curve, double x, double value) {
    value /= figure_.scale;
    add(fmt::format("{} {}\n", x, value), fmt::format("with points {} linecolor rgb '{}' notitle",
                                                      published_marker, colour_of(curve)));
    has_published_ = true;
    top_ = std::max(top_, value);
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
          fmt::format("keyentry with points {} {} title 'published'", published_marker, grey));
    if (has_bounds_) {
      plots.push_back(
          fmt::format("keyentry with points pointtype 10 pointsize 1.2 linewidth 2 {} title 'below "
                      "this; cut off'",
                      grey));
    }
    const double first = *ticks_.begin();
    const double last = *ticks_.rbegin();
    const double margin = first < last ? (last - first) / 25 : 1;
    const std::string range =
        figure.logarithmic && first > 0
            ? fmt::format("set logscale x\nset xrange [{:.4g}:{:.4g}]", first / 1.2, last * 1.2)
            : fmt::format("set xrange [{}:{}]", first - margin, last + margin);
    return fmt::format(
        "set terminal svg size 860,420 dynamic noenhanced font 'sans-serif,14' background "
        "'#ffffff' name '{0}'\n"
        "set output '{0}.svg'\nset encoding utf8\n"
        "set border 3 linecolor rgb '#555555'\nset tics nomirror out scale 0.5\n"
        "set grid ytics linetype 1 linecolor rgb '#e8e8e8'\nset errorbars 0.6\n"
        "set rmargin at screen 0.72\nset key at screen 0.73,0.95 left top Left reverse spacing "
        "1.35 samplen 3\n"
        "set xlabel {1}\nset ylabel {4}\nset xtics ({2})\n"
        "{3}\nset yrange [0:{5:.3f}]\n{6}plot {7}\n",
        figure.id, literal(figure.axis_label), fmt::join(ticks_, ", "), range,
        literal(figure.measure_label), top_ * 1.1, data_, fmt::join(plots, ", \\\n  "));
  }

 private:
  static constexpr std::string_view published_marker = "pointtype 12 pointsize 1.4 linewidth 2";

  void add(const std::string& rows, const std::string& style) {
    if (rows.empty()) return;
    data_ += fmt::format("$data{} << end\n{}end\n", plots_.size(), rows);
    const bool with_range = style.starts_with("with yerrorbars");
    plots_.push_back(
        fmt::format("$data{} using {} {}", plots_.size(), with_range ? "1:2:3:4" : "1:2", style));
  }

  const study::Figure& figure_;
  std::string data_;
  std::vector<std::string> plots_;
  std::set<double> ticks_;
  double top_ = 1;
  bool has_bounds_ = false;
  bool has_published_ = false;
};

}  // namespace

std::string_view colour_of(const study::Curve& curve) {
  // Okabe and Ito's colours, which the colour-blind can tell apart.
  constexpr std::array colours{"#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9"};
  return colours[curve.colour % colours.size()];
}

std::string plot(const study::Outcome& outcome, const study::Figure& figure,
                 const std::vector<study::Score>& scores, const std::filesystem::path& folder) {
  Script script(figure);
  for (const study::Curve& curve : figure.curves) {
    script.add_curve(curve, outcome.points_of(figure, curve));
    for (const study::Score& score : scores) {
      const std::optional<study::Reference> point = study::sole_reference(score.claim->emulated);
      if (score.published && point && point->figure == figure.id && point->curve == curve.id &&
          point->measure == figure.measure) {
        script.add_published(curve, point->x, *score.published);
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
