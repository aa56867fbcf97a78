#include "experiments/report/page.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/files.hpp"
#include "experiments/report/breakdown.hpp"
#include "experiments/report/grid.hpp"
#include "experiments/report/html.hpp"

namespace oldiron::report {
namespace {

using study::Results;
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
  const bool explains = claim.role == "erratum" || claim.role == "reference";
  if (score.holds == false || (explains && score.emulated && !score.cause.empty())) {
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

std::string conditions(const Results& outcome) {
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
      "<li><b>{} of {}</b> runs {}; {} cut off</li><li><b>{} seed{}</b> "
      "{}</li>",
      verified, runs,
      std::ranges::any_of(outcome.points,
                          [](const study::Point& point) { return point.program.has_value(); })
          ? "ended well"
          : "match the sequential engine",
      cut_off, outcome.seeds.size(), outcome.seeds.size() == 1 ? "" : "s",
      outcome.choices.quick             ? "quick: fewer points, runs of full length"
      : outcome.study.seeds.size() == 1 ? "every point of the study"
      : outcome.choices.is_sweep        ? "error bars are 95% confidence intervals of the mean"
                                        : "error bars span the seeds");
  const std::set<std::string>& changes = outcome.choices_used;
  if (!changes.empty()) {
    html += fmt::format("<li class=\"changed\"><b>Not the study's settings</b> {}</li>",
                        escape(fmt::format("{}", fmt::join(changes, ", "))));
  }
  return html;
}

std::string parameters(const Results& outcome) {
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

std::string stand_in_notice(const Results& outcome) {
  if (!outcome.on_stand_ins()) return "";
  return fmt::format(
      "<p class=\"stand-ins\"><b>These are not the paper's results.</b> Its data are not here, so "
      "the study ran on stand-ins ({}). Nothing is scored or set beside a published value. "
      "{}</p>\n",
      escape(fmt::format("{}", fmt::join(outcome.stand_ins(), ", "))),
      escape(outcome.missing_data));
}

std::string failures(const Results& outcome) {
  std::string items;
  for (const study::Point& point : outcome.points) {
    const std::string failure = point.failure();
    if (failure.empty()) continue;
    items += fmt::format("<li><code>{}</code> {}</li>\n", escape(point.name()), escape(failure));
  }
  if (items.empty()) return "";
  return "<div class=\"stand-ins\"><b>These points failed, and are not plotted.</b><ul>\n" + items +
         "</ul></div>\n";
}

std::string figure_html(const Section& section, const study::Figure& figure,
                        const std::string& plot) {
  const Results& outcome = *section.outcome;
  return fmt::format(
      "<figure>\n<h3>{}{}</h3>\n<p class=\"caption\">{}</p>\n{}{}{}</figure>\n",
      escape(figure.title),
      outcome.stand_ins(&figure).empty() ? ""
                                         : " <span class=\"badge stand-in\">on stand-ins</span>",
      escape(figure.caption), plot, figure.has_cells ? grid(outcome, figure, section.scores) : "",
      figure.breakdown ? breakdown(outcome, figure) : "");
}

std::string section_html(const Section& section) {
  const Results& outcome = *section.outcome;
  const study::Study& study = outcome.study;
  std::string html = fmt::format(
      "<section id=\"{}\">\n<h2>{}</h2>\n<p class=\"caption\">{}</p>\n<ul "
      "class=\"facts\"><li><b>{}</b> {}</li>{}</ul>\n",
      study.name, escape(study.title), escape(study.paper), section.verdict(),
      escape(study.summary), conditions(outcome));
  html += stand_in_notice(outcome) + failures(outcome);
  for (std::size_t i = 0; i < study.figures.size(); ++i) {
    if (outcome.choices.quick && section.plots[i].empty()) continue;
    html += figure_html(section, study.figures[i], section.plots[i]);
  }
  html += scorecard(section);
  if (!study.notes.empty()) {
    html += outcome.choices.is_sweep ? "<h3>Notes</h3>\n" : "<h3>How the paper was read</h3>\n";
  }
  for (const std::string& note : study.notes) html += fmt::format("<p>{}</p>\n", escape(note));
  return html + parameters(outcome) + "</section>\n";
}

}  // namespace

std::string Section::verdict() const {
  if (outcome->on_stand_ins()) return "on stand-ins, not scored";
  if (outcome->study.claims.empty()) return fmt::format("{} points", outcome->points.size());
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
  return document("published results, regenerated",
                  "Published results, regenerated by running real programs on emulated hardware.",
                  links, body);
}

std::string sweep_page(const Section& section, const std::vector<std::string>& others) {
  std::string links;
  for (const std::string& name : others) {
    links += fmt::format("<a href=\"{0}/index.html\">{0}</a>", escape(name));
  }
  return document(section.outcome->study.title, "A sweep of real programs on emulated hardware.",
                  links, section_html(section));
}

std::string document(std::string_view title, std::string_view tagline, const std::string& links,
                     const std::string& body) {
  return fmt::format(
      "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
      "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
      "<title>oldiron: {}</title>\n<style>\n{}</style>\n</head>\n<body>\n"
      "<header><h1>oldiron</h1><p>{}</p><nav>{}</nav></header>\n"
      "<main>\n{}</main>\n</body>\n</html>\n",
      escape(title), read_text(resource("experiments/report/page.css")), escape(tagline), links,
      body);
}

}  // namespace oldiron::report
