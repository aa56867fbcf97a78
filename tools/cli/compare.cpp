#include <fmt/format.h>

#include "include/oldiron/error.hpp"
#include "platforms/core/files.hpp"
#include "platforms/core/text.hpp"
#include "tools/cli/commands.hpp"
#include "tools/compare/report.hpp"
#include "tools/report/progress.hpp"
#include "tools/report/report.hpp"
#include "tools/study/runner.hpp"

namespace oldiron::cli {
namespace {

compare::Request request_of(const Options& options) {
  compare::Request request{.workload = options.subject,
                           .machines = options.machines,
                           .engines = options.engines,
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
  const unsigned jobs = options.jobs();
  compare::Comparison comparison = compare::plan(request_of(options));
  const std::filesystem::path folder = options.out;
  make_folder(folder);
  check_writable(folder / "index.html");
  options.check_json_file();
  report::check_gnuplot();

  Progress progress(options.subject, options.quiet);
  study::run_points(
      comparison.outcome, jobs,
      [&](std::size_t done, std::size_t all) { progress.show(done, all); },
      study::Refusals::are_recorded);
  std::vector<std::string> records;
  int status = 0;
  for (const study::Point& point : comparison.outcome.points) {
    records.emplace_back(trim(to_json(point.records.front())));
    if (compare::status_of(point) != compare::Status::failed) continue;
    complain(fmt::format("{}: {}", point.name(), point.failure()));
    status = mismatch_status;
  }
  options.write_json(fmt::format("[{}]\n", fmt::join(records, ",\n")));
  const std::string summary = compare::write(comparison, folder);
  if (!options.quiet) fmt::print(options.json == "-" ? stderr : stdout, "{}", summary);
  return status;
}

}  // namespace oldiron::cli
