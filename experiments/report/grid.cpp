#include "experiments/report/grid.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "experiments/report/html.hpp"

namespace oldiron::report {
namespace {

using study::Score;

// Three digits, or all those of a whole number.
std::string shown(double value) {
  if (std::abs(value) >= 100 || value == std::floor(value)) {
    return fmt::format("{}{}", value < 0 ? "-" : "",
                       fmt::group_digits(static_cast<std::uint64_t>(std::round(std::abs(value)))));
  }
  return fmt::format("{:.3g}", value);
}

std::string allowance(const study::Claim& claim) {
  return claim.factor ? fmt::format("a factor of {}", *claim.factor)
                      : fmt::format("{}%", claim.tolerance_percent);
}

class Grid {
 public:
  Grid(const study::Results& outcome, const study::Figure& figure, const std::vector<Score>& scores)
      : outcome_(outcome), figure_(figure) {
    for (const study::Curve& curve : figure.curves) {
      Column column{.curve = &curve, .points = outcome.points_of(figure, curve)};
      for (const Score& score : scores) {
        const std::optional<study::MeasureName>& cell = score.claim->cell;
        if (cell && cell->figure == figure.id && cell->curve == curve.id) {
          column.scores[cell->x] = &score;
        }
      }
      if (!column.points.empty()) columns_.push_back(std::move(column));
    }
  }

  std::string html() {
    std::string rows;
    for (const std::string& x : outcome_.values_of(figure_)) {
      rows += fmt::format("<tr><th>{}</th>", escape(x));
      for (const Column& column : columns_) rows += cells(column, x);
      rows += "</tr>\n";
    }
    return fmt::format("<div class=\"wide\"><table class=\"cells\">{}\n{}</table></div>\n{}",
                       head(), rows, key_and_causes());
  }

 private:
  struct Column {
    const study::Curve* curve;
    std::vector<const study::Point*> points;
    std::map<std::string, const Score*> scores;  // by value
  };

  std::string head() const {
    std::string curves;
    std::string parts;
    for (const Column& column : columns_) {
      const bool scored = !column.scores.empty();
      curves +=
          fmt::format(R"(<th colspan="{}">{}</th>)", scored ? 3 : 1, escape(column.curve->label));
      parts += scored ? R"(<th class="number first">emulated</th><th class="number">published</th>)"
                        R"(<th class="number">error<sup></sup></th>)"
                      : R"(<th class="number first">not scored</th>)";
    }
    return fmt::format("<thead><tr><th></th>{}</tr><tr><th>{}</th>{}</tr></thead>", curves,
                       escape(figure_.axis_label), parts);
  }

  std::string emulated(const Column& column, const std::string& x) const {
    const auto point = std::ranges::find(column.points, x, &study::Point::x);
    if (point == column.points.end()) return "";
    const std::optional<study::Interval> mean = (*point)->mean(figure_.measure);
    if (!mean) {
      const std::string failure = (*point)->failure();
      return failure.empty() ? "none"
                             : fmt::format(R"(<span title="{}">failed</span>)", escape(failure));
    }
    const study::Interval value = *mean / study::Interval::exactly(figure_.scale);
    return mean->exact() ? shown(mean->low / figure_.scale) : escape(value.text());
  }

  std::string cells(const Column& column, const std::string& x) {
    const auto found = column.scores.find(x);
    if (found == column.scores.end()) {
      return fmt::format(R"(<td class="number first unscored">{}</td>{})", emulated(column, x),
                         column.scores.empty() ? "" : R"(<td class="unscored" colspan="2"></td>)");
    }
    const Score& score = *found->second;
    std::string kind = score.claim->role == "erratum" ? "erratum" : "unscored";
    std::string hint = score.claim->role;
    if (score.holds) {
      kind = *score.holds ? "holds" : "miss";
      hint = fmt::format("{}; allowed: {}", kind, allowance(*score.claim));
      allowances_.insert(allowance(*score.claim));
    }
    kinds_.insert(kind);
    return fmt::format(
        R"(<td class="number first {0}">{1}</td><td class="number {0}" title="{2}">{3}</td>)"
        R"(<td class="number {0}" title="{4}">{5}<sup>{6}</sup></td>)",
        kind, emulated(column, x), escape(score.published_in),
        shown(score.published.value_or(0) / figure_.scale), hint,
        score.error_percent ? fmt::format("{:+}%", std::lround(*score.error_percent)) : "",
        kind == "miss" || kind == "erratum" ? footnote(score) : "");
  }

  // Cells with the same cause share its number.
  std::string footnote(const Score& score) {
    std::string cause = score.cause.empty() ? "The study records no cause." : escape(score.cause);
    if (score.claim->role == "erratum") cause = "<b>Erratum.</b> " + cause;
    const auto index = std::ranges::find(causes_, cause) - causes_.begin();
    if (index == std::ssize(causes_)) causes_.push_back(cause);
    return std::to_string(index + 1);
  }

  std::string key_and_causes() const {
    if (kinds_.empty()) return "";
    std::string html = R"(<p class="key">)";
    for (const char* kind : {"holds", "miss", "erratum", "unscored"}) {
      if (kinds_.contains(kind))
        html += fmt::format(R"(<span class="badge {0}">{0}</span> )", kind);
    }
    if (!allowances_.empty()) {
      html += fmt::format("A cell holds within {}.", fmt::join(allowances_, " or "));
    }
    html += "</p>\n";
    if (causes_.empty()) return html;
    return html + fmt::format("<ol class=\"causes\"><li>{}</li></ol>\n",
                              fmt::join(causes_, "</li>\n<li>"));
  }

  const study::Results& outcome_;
  const study::Figure& figure_;
  std::vector<Column> columns_;
  std::set<std::string> kinds_;
  std::set<std::string> allowances_;
  std::vector<std::string> causes_;
};

}  // namespace

std::string grid(const study::Results& outcome, const study::Figure& figure,
                 const std::vector<Score>& scores) {
  return Grid(outcome, figure, scores).html();
}

}  // namespace oldiron::report
