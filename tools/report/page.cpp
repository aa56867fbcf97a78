#include "tools/report/page.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "platforms/core/files.hpp"
#include "tools/report/grid.hpp"
#include "tools/report/html.hpp"
#include "tools/report/measures.hpp"
#include "tools/report/plot.hpp"

namespace oldiron::report {
namespace {

using study::Outcome;
using study::Score;

std::string expectation(const Score& score) {
  const study::Claim& claim = *score.claim;
  if (score.published)
    return fmt::format("<span title=\"{}\">{}</span>", escape(score.published_in),
                       group_digits(*score.published));
  std::string limits = claim.above ? fmt::format("above {}", *claim.above) : "";
  if (claim.below)
    limits = claim.above ? fmt::format("{} to {}", *claim.above, *claim.below)
                         : fmt::format("below {}", *claim.below);
  return fmt::format("<span class=\"reading\">{}</span>", limits);
}

std::string score_row(const Score& score) {
  const study::Claim& claim = *score.claim;
  std::string verdict = score.emulated ? claim.role : "not run";
  std::string kind = verdict == "erratum" ? verdict : "unscored";
  if (score.holds) verdict = kind = *score.holds ? "holds" : "miss";
  std::string cause;
  if (score.holds == false || (claim.role == "erratum" && score.emulated && !score.cause.empty())) {
    cause = fmt::format("<p class=\"cause\">{}</p>",
                        score.cause.empty() ? "The study records no cause." : escape(score.cause));
  }
  return fmt::format(
      "<tr><td>{}<small>{}</small>{}</td><td class=\"number\">{}</td><td class=\"number\">{}</td>"
      "<td class=\"number\">{}</td><td><span class=\"badge {}\">{}</span></td></tr>\n",
      escape(claim.text), escape(claim.measure), cause, expectation(score),
      score.emulated ? escape(score.emulated->exact() && score.emulated->low >= 1e5
                                  ? group_digits(std::round(score.emulated->low))
                                  : score.emulated->text())
                     : "",
      score.error_percent ? fmt::format("{:+.0f}%", *score.error_percent) : "", kind, verdict);
}

std::string scorecard(const Section& section) {
  std::string rows;
  for (const Score& score : section.scores) {
    if (!score.claim->cell) rows += score_row(score);
  }
  if (rows.empty()) return "";
  std::string html =
      "<h3>Scorecard</h3>\n<p class=\"caption\">Upright figures are the paper's. Limits in italics "
      "are "
      "the study's reading of a claim that the paper makes in words.</p>\n<div "
      "class=\"wide\"><table class=\"scores\">"
      "<tr><th>Claim</th><th class=\"number\">Published</th><th class=\"number\">Emulated</th>"
      "<th class=\"number\">Error</th><th></th></tr>\n";
  return html + rows + "</table></div>\n";
}

std::string time_bar(const study::Point& point, const study::Figure& figure) {
  const std::optional<study::Interval> value = point.mean(figure.measure);
  std::string bar = escape(point.failure());
  for (const TimeShare& share : time_shares) {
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

std::string breakdown(const Outcome& outcome, const study::Figure& figure) {
  std::string html = fmt::format(
      "<h4>Where the processors' time went</h4>\n<p class=\"caption\">A bar for each point: {} on "
      "its "
      "left, {} on its right.</p>\n<p class=\"legend\">",
      escape(figure.axis_label), escape(figure.measure_label));
  for (const TimeShare& share : time_shares) {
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

std::string conditions(const Outcome& outcome) {
  std::size_t runs = 0;
  std::size_t verified = 0;
  std::size_t cut_off = 0;
  for (const study::Point& point : outcome.points) {
    runs += point.records.size();
    verified += std::ranges::count_if(point.records, [](const Record& record) {
      return record.simulation && record.simulation->verified;
    });
    cut_off += std::ranges::count_if(point.records, &Record::cut_off);
  }
  std::string html = fmt::format(
      "<li><b>{} of {}</b> runs match the sequential engine; {} cut off</li><li><b>{} seed{}</b> "
      "{}</li>",
      verified, runs, cut_off, outcome.seeds.size(), outcome.seeds.size() == 1 ? "" : "s",
      outcome.choices.quick             ? "quick: fewer points, runs of full length"
      : outcome.study.seeds.size() == 1 ? "every point of the study"
                                        : "error bars span the seeds");
  const std::set<std::string>& changes = outcome.choices_used;
  if (!changes.empty()) {
    html += fmt::format("<li class=\"changed\"><b>Not the study's settings</b> {}</li>",
                        escape(fmt::format("{}", fmt::join(changes, ", "))));
  }
  return html;
}

std::string parameters(const Outcome& outcome) {
  if (outcome.points.empty()) return "";
  const Machine& machine = outcome.points.front().simulation.machine;
  std::string html = fmt::format(
      "<details><summary>The parameters of {}</summary><div "
      "class=\"wide\"><table><tr><th>Parameter</th>"
      "<th>Value</th><th>Meaning</th><th>Provenance</th></tr>\n",
      escape(machine.name));
  for (const Parameter& parameter : machine.settings.parameters()) {
    const bool unit_is_apart = parameter.kind != Parameter::Kind::quantity;
    html += fmt::format(
        "<tr><td><code>{}</code></td><td>{} {}</td><td>{}</td><td>{}<small>{}</small></td></tr>\n",
        parameter.key, escape(parameter.text), unit_is_apart ? escape(parameter.unit) : "",
        escape(parameter.meaning), parameter.provenance, escape(parameter.source));
  }
  return html + "</table></div></details>\n";
}

std::string stand_in_notice(const Outcome& outcome) {
  if (!outcome.on_stand_ins()) return "";
  return fmt::format(
      "<p class=\"stand-ins\"><b>These are not the paper's results.</b> Its data are not here, so "
      "the study ran on stand-ins ({}). Nothing is scored or set beside a published value. "
      "{}</p>\n",
      escape(fmt::format("{}", fmt::join(outcome.stand_ins(), ", "))),
      escape(outcome.missing_data));
}

std::string figure_html(const Section& section, const study::Figure& figure,
                        const std::string& plot) {
  const Outcome& outcome = *section.outcome;
  return fmt::format(
      "<figure>\n<h3>{}{}</h3>\n<p class=\"caption\">{}</p>\n{}{}{}</figure>\n",
      escape(figure.title),
      outcome.stand_ins(&figure).empty() ? ""
                                         : " <span class=\"badge stand-in\">on stand-ins</span>",
      escape(figure.caption), plot, figure.has_cells ? grid(outcome, figure, section.scores) : "",
      figure.breakdown ? breakdown(outcome, figure) : "");
}

std::string section_html(const Section& section) {
  const Outcome& outcome = *section.outcome;
  const study::Study& study = outcome.study;
  std::string html = fmt::format(
      "<section id=\"{}\">\n<h2>{}</h2>\n<p class=\"caption\">{}</p>\n<ul "
      "class=\"facts\"><li><b>{}</b> {}</li>{}</ul>\n",
      study.name, escape(study.title), escape(study.paper), section.verdict(),
      escape(study.summary), conditions(outcome));
  html += stand_in_notice(outcome);
  for (std::size_t i = 0; i < study.figures.size(); ++i) {
    if (outcome.choices.quick && section.plots[i].empty()) continue;
    html += figure_html(section, study.figures[i], section.plots[i]);
  }
  html += scorecard(section);
  if (!study.notes.empty()) html += "<h3>How the paper was read</h3>\n";
  for (const std::string& note : study.notes) html += fmt::format("<p>{}</p>\n", escape(note));
  return html + parameters(outcome) + "</section>\n";
}

}  // namespace

std::string Section::verdict() const {
  if (outcome->on_stand_ins()) return "on stand-ins, not scored";
  return fmt::format(
      "{} of {} predictions hold", std::ranges::count(scores, std::optional(true), &Score::holds),
      std::ranges::count_if(scores, [](const Score& score) { return score.holds.has_value(); }));
}

std::string page(const std::vector<Section>& sections) {
  std::string links;
  std::string body;
  for (const Section& section : sections) {
    const study::Study& study = section.outcome->study;
    if (sections.size() > 1) {
      links += fmt::format("<a href=\"#{}\">{}</a>", study.name, escape(study.title));
    }
    body += section_html(section);
  }
  return fmt::format(
      "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
      "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
      "<title>oldiron: published results, "
      "regenerated</title>\n<style>\n{}</style>\n</head>\n<body>\n"
      "<header><h1>oldiron</h1><p>Published results, regenerated by running real programs on "
      "emulated "
      "hardware.</p><nav>{}</nav></header>\n<main>\n{}</main>\n</body>\n</html>\n",
      read_text(resource("tools/report/page.css")), links, body);
}

}  // namespace oldiron::report
