#include "tools/report/report.hpp"

#include <fmt/format.h>

#include "platforms/core/child_process.hpp"
#include "platforms/core/files.hpp"
#include "tools/report/page.hpp"
#include "tools/report/plot.hpp"
#include "tools/report/tables.hpp"

namespace oldiron::report {
namespace {

// A table's misses take one line.
std::string summary_of(const Section& section) {
  const study::Outcome& outcome = *section.outcome;
  std::string text = fmt::format("{}: {}\n", outcome.study.name, section.verdict());
  if (outcome.on_stand_ins()) {
    return text + fmt::format("  stand-ins: {}\n  {}\n", fmt::join(outcome.stand_ins(), ", "),
                              outcome.missing_data);
  }
  for (const study::Figure& figure : outcome.study.figures) {
    std::size_t scored = 0;
    std::size_t misses = 0;
    for (const study::Score& score : section.scores) {
      if (!score.claim->cell || score.claim->cell->figure != figure.id || !score.holds) continue;
      ++scored;
      if (!*score.holds) ++misses;
    }
    if (misses == 0) continue;
    text += fmt::format("  miss: {} ({} of {} cells)\n", figure.title, misses, scored);
  }
  for (const study::Score& score : section.scores) {
    if (score.holds != false || score.claim->cell) continue;
    text += fmt::format("  miss: {}\n", score.claim->text);
  }
  return text;
}

}  // namespace

void check_gnuplot() { run_command({"gnuplot", "--version"}, Output::capture); }

std::string write(const std::vector<study::Outcome>& outcomes,
                  const std::filesystem::path& folder) {
  std::vector<Section> sections;
  std::string scorecard(scorecard_header);
  std::string summary;
  for (const study::Outcome& outcome : outcomes) {
    const study::Study& study = outcome.study;
    make_folder(folder / study.name);
    write_file(folder / study.name / "points.csv", points_csv(outcome));
    Section& section = sections.emplace_back(Section{&outcome, study::score(outcome), {}});
    for (const study::Figure& figure : study.figures) {
      section.plots.push_back(plot(outcome, figure, section.scores, folder / study.name));
    }
    scorecard += scorecard_rows(study, section.scores);
    summary += summary_of(section);
  }
  write_file(folder / "scorecard.csv", scorecard);
  write_file(folder / "index.html", page(sections));
  return summary + fmt::format("The report is {}\n", (folder / "index.html").string());
}

}  // namespace oldiron::report
