// The commands that run study files: reproduce and sweep.

#include <fmt/format.h>

#include <algorithm>

#include "experiments/report/report.hpp"
#include "experiments/study/plan.hpp"
#include "tools/cli/campaign.hpp"

namespace oldiron::cli {
namespace {

// Returns whether all went well.
bool complain_of_failures(const study::Results& outcome) {
  bool all_well = true;
  for (const study::Point& point : outcome.points) {
    if (const std::string failure = point.failure(); !failure.empty()) {
      complain(fmt::format("{}: {}: {}", outcome.study.name, point.name(), failure));
      all_well = false;
    }
  }
  for (const study::Figure& figure : outcome.study.figures) {
    const auto has_it = [&](const study::Point& point) {
      return point.figure == figure.id && point.mean(figure.measure);
    };
    if (!all_well || !outcome.choices.is_sweep || outcome.choices.quick) break;
    if (std::ranges::any_of(outcome.points, has_it)) continue;
    complain(
        fmt::format("{}: no run has the measure '{}', so nothing is plotted; the runs are kept",
                    outcome.study.name, figure.measure));
    all_well = false;
  }
  return all_well;
}

int run_studies(const Options& options, const std::vector<std::string>& names, bool is_sweep) {
  study::Choices choices{.quick = options.quick,
                         .machine = options.machine_text,
                         .assignments = options.assignments,
                         .is_sweep = is_sweep};
  if (options.seed_text) choices.seed = options.seed();
  options.jobs();
  std::vector<study::Results> outcomes;
  outcomes.reserve(names.size());
  for (const std::string& name : names) {
    outcomes.push_back(study::plan(study::load_study(name), choices));
  }
  study::check_choices_were_used(outcomes);

  Campaign campaign(options);
  int status = 0;
  for (study::Results& outcome : outcomes) {
    // Said before the runs, so that nobody waits for stand-ins unawares.
    if (outcome.on_stand_ins() && !options.quiet) {
      complain(fmt::format("{} runs on stand-ins: {}", outcome.study.name, outcome.missing_data));
    }
    campaign.run(outcome, outcome.study.name);
    if (!complain_of_failures(outcome)) status = mismatch_status;
  }
  campaign.finish([&] {
    return is_sweep ? report::write_sweep(outcomes.front(), options.out)
                    : report::write(outcomes, options.out);
  });
  return status;
}

}  // namespace

int reproduce(const Options& options) {
  return run_studies(options, options.studies.empty() ? study::study_names() : options.studies,
                     false);
}

int sweep(const Options& options) { return run_studies(options, {options.subject}, true); }

}  // namespace oldiron::cli
