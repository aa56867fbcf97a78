#include <fmt/format.h>

#include <algorithm>

#include "platforms/core/files.hpp"
#include "platforms/core/text.hpp"
#include "tools/cli/commands.hpp"
#include "tools/report/progress.hpp"
#include "tools/report/report.hpp"
#include "tools/study/plan.hpp"
#include "tools/study/runner.hpp"

namespace oldiron::cli {

int reproduce(const Options& options) {
  study::Choices choices{
      .quick = options.quick, .machine = options.machine_text, .assignments = options.assignments};
  if (options.seed_text) choices.seed = options.seed();
  const unsigned jobs = options.jobs();
  std::vector<study::Outcome> outcomes;
  for (const std::string& name : options.studies.empty() ? study::study_names() : options.studies) {
    outcomes.push_back(study::plan(study::load_study(name), choices));
  }
  study::check_choices_were_used(outcomes);
  const std::filesystem::path folder = options.out;
  make_folder(folder);
  check_writable(folder / "index.html");
  options.check_json_file();
  report::check_gnuplot();

  std::vector<std::string> records;
  int status = 0;
  for (study::Outcome& outcome : outcomes) {
    // Said before the runs, so that nobody waits for stand-ins unawares.
    if (outcome.on_stand_ins() && !options.quiet) {
      complain(fmt::format("{} runs on stand-ins: {}", outcome.study.name, outcome.missing_data));
    }
    Progress progress(outcome.study.name, options.quiet);
    study::run_points(outcome, jobs,
                      [&](std::size_t done, std::size_t all) { progress.show(done, all); });
    for (const study::Point& point : outcome.points) {
      for (const Record& record : point.records) records.emplace_back(trim(to_json(record)));
      if (const std::string failure = point.failure(); !failure.empty()) {
        complain(fmt::format("{}: {}: {}", outcome.study.name, point.name(), failure));
        status = mismatch_status;
      }
    }
  }
  options.write_json(fmt::format("[{}]\n", fmt::join(records, ",\n")));
  const std::string summary = report::write(outcomes, folder);
  if (!options.quiet) fmt::print(options.json == "-" ? stderr : stdout, "{}", summary);
  return status;
}

}  // namespace oldiron::cli
