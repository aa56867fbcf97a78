#include "experiments/report/report.hpp"

#include <fmt/format.h>

#include <set>

#include "base/child_process.hpp"
#include "base/files.hpp"
#include "base/text.hpp"
#include "experiments/report/page.hpp"
#include "experiments/report/plot.hpp"
#include "experiments/report/tables.hpp"

namespace oldiron::report {
namespace {

// A table's misses take one line.
std::string summary_of(const Section& section) {
  const study::Results& outcome = *section.outcome;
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

Section write_section(const study::Results& outcome, const std::filesystem::path& folder) {
  const std::filesystem::path own = folder / outcome.study.name;
  make_folder(own);
  write_file(own / "points.csv", points_csv(outcome));
  write_file(own / "means.csv", means_csv(outcome));
  Section section{&outcome, study::score(outcome), {}};
  for (const study::Figure& figure : outcome.study.figures) {
    section.plots.push_back(plot(outcome, figure, section.scores, own));
  }
  return section;
}

}  // namespace

void check_gnuplot() { run_command({"gnuplot", "--version"}, Output::capture); }

std::string write(const std::vector<study::Results>& outcomes,
                  const std::filesystem::path& folder) {
  std::vector<Section> sections;
  std::string scorecard(scorecard_header);
  std::string summary;
  for (const study::Results& outcome : outcomes) {
    const Section& section = sections.emplace_back(write_section(outcome, folder));
    scorecard += scorecard_rows(outcome.study, section.scores);
    summary += summary_of(section);
  }
  write_file(folder / "scorecard.csv", scorecard);
  write_file(folder / "index.html", page(sections));
  return summary + fmt::format("The report is {}\n", (folder / "index.html").string());
}

std::string write_sweep(const study::Results& outcome, const std::filesystem::path& folder) {
  const Section section = write_section(outcome, folder);
  const std::filesystem::path own = folder / outcome.study.name;
  write_file(own / "scorecard.csv",
             std::string(scorecard_header) + scorecard_rows(outcome.study, section.scores));
  write_file(own / "index.html", sweep_page(section, {}));
  std::string scorecard(scorecard_header);
  std::vector<std::string> others;
  for (const std::filesystem::path& sweep : std::set<std::filesystem::path>(
           std::filesystem::directory_iterator(folder), std::filesystem::directory_iterator())) {
    std::error_code ignored;
    if (!is_plain_name(sweep.filename().string(), "_-") || !exists(sweep / "means.csv", ignored) ||
        !exists(sweep / "scorecard.csv", ignored)) {
      continue;
    }
    const std::string rows = read_bytes(sweep / "scorecard.csv");
    scorecard += rows.substr(rows.find('\n') + 1);
    if (sweep.filename() != own.filename()) others.push_back(sweep.filename());
  }
  write_file(folder / "scorecard.csv", scorecard);
  write_file(folder / "index.html", sweep_page(section, others));
  return summary_of(section) + fmt::format("The report is {}\n", (folder / "index.html").string());
}

}  // namespace oldiron::report
