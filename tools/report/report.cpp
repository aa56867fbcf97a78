#include "tools/report/report.hpp"

#include <fmt/format.h>

#include "platforms/core/child_process.hpp"
#include "platforms/core/files.hpp"
#include "tools/report/page.hpp"
#include "tools/report/plot.hpp"
#include "tools/report/tables.hpp"

namespace oldiron::report {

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
    summary += fmt::format("{}: {}\n", study.name, section.verdict());
    for (const study::Score& score : section.scores) {
      if (score.holds == false) summary += fmt::format("  miss: {}\n", score.claim->text);
    }
  }
  write_file(folder / "scorecard.csv", scorecard);
  write_file(folder / "index.html", page(sections));
  return summary + fmt::format("The report is {}\n", (folder / "index.html").string());
}

}  // namespace oldiron::report
