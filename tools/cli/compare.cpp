#include <fmt/format.h>

#include "base/text.hpp"
#include "experiments/compare/report.hpp"
#include "include/oldiron/error.hpp"
#include "tools/cli/campaign.hpp"

namespace oldiron::cli {
namespace {

// A comma divides a list, unless it is part of a file's or a folder's name.
std::vector<std::string> names_in(const std::vector<std::string>& words) {
  std::vector<std::string> names;
  for (const std::string& word : words) {
    std::error_code ignored;
    if (std::filesystem::exists(word, ignored)) {
      names.push_back(word);
      continue;
    }
    for (const std::string& name : split(word, ',')) {
      if (!name.empty()) names.push_back(name);
    }
  }
  return names;
}

compare::Request request_of(const Options& options) {
  compare::Request request{.workload = options.subject,
                           .machines = names_in(options.machines),
                           .engines = names_in(options.engines),
                           .procs = options.procs_list(),
                           .assignments = options.assignments,
                           .seed = options.seed()};
  if (options.cutoff_text) {
    request.cutoff = parse_number(*options.cutoff_text).value_or(-1);
    if (request.cutoff != 0 && request.cutoff < 1e-6) {
      throw InputError(
          fmt::format("--cutoff cannot be {}: it takes a speedup, such as 0.1, or 0 for none",
                      quote(*options.cutoff_text)));
    }
  }
  return request;
}

}  // namespace

int compare_runs(const Options& options) {
  options.jobs();
  compare::Comparison comparison = compare::plan(request_of(options));
  Campaign campaign(options);
  campaign.run(comparison.outcome, options.subject, false);
  int status = 0;
  for (const study::Point& point : comparison.outcome.points) {
    if (compare::status_of(point) != compare::Status::failed) continue;
    complain(fmt::format("{}: {}", point.name(), point.failure()));
    status = mismatch_status;
  }
  campaign.finish([&] { return compare::write(comparison, options.out); });
  return status;
}

}  // namespace oldiron::cli
