#include "tools/cli/campaign.hpp"

#include <fmt/format.h>

#include <csignal>

#include "base/files.hpp"
#include "base/interruption.hpp"
#include "base/streamed_file.hpp"
#include "base/text.hpp"
#include "experiments/report/progress.hpp"
#include "experiments/report/report.hpp"
#include "experiments/study/runner.hpp"
#include "include/oldiron/error.hpp"

namespace oldiron::cli {
namespace {

std::unique_ptr<runs::Executor> executor_for(const Options& options) {
  std::vector<std::string> sbatch;
  for (const auto& [name, value] : {std::pair{"partition", options.partition},
                                    {"account", options.account},
                                    {"time", options.job_time}}) {
    if (value) sbatch.push_back(fmt::format("--{}={}", name, *value));
  }
  sbatch.insert(sbatch.end(), options.sbatch.begin(), options.sbatch.end());
  const std::string name = lower_case(options.executor);
  if (name == "slurm") {
    return runs::slurm_executor({sbatch,
                                 options.jobs_text ? std::optional(options.jobs()) : std::nullopt,
                                 {std::filesystem::read_symlink("/proc/self/exe"), task_command}});
  }
  if (name != "local") throw InputError(unknown_name("executor", name, {"local", "slurm"}));
  if (!sbatch.empty()) {
    throw InputError("--partition, --account, --time and --sbatch are for --executor slurm");
  }
  return runs::local_executor(options.jobs());
}

}  // namespace

Campaign::Campaign(const Options& options)
    : options_(options), executor_(executor_for(options)), store_(options.out) {
  std::signal(SIGXFSZ, SIG_IGN);
  check_writable(store_.report_folder() / "index.html");
  options.check_json_file();
  report::check_gnuplot();
}

void Campaign::run(study::Results& outcome, const std::string& title, bool needs_every_guest) {
  const Interruptible interruptible;
  Progress progress(title, options_.quiet);
  study::run_points(outcome, {store_, *executor_, options_.jobs(), needs_every_guest,
                              [&](std::size_t done, std::size_t all, std::size_t kept) {
                                progress.show(done, all, kept);
                              }});
  outcomes_.push_back(&outcome);
}

void Campaign::finish(const std::function<std::string()>& write_report) const {
  if (!options_.json.empty()) {
    std::optional<StreamedFile> file;
    if (options_.json != "-") file.emplace(options_.json);
    const auto write = [&](std::string_view text) {
      if (file) file->write(text);
      if (!file) fmt::print("{}", text);
    };
    std::string_view separator;
    write("[");
    for (const study::Results* outcome : outcomes_) {
      for (const study::Point& point : outcome->points) {
        for (std::size_t seed = 0; seed < point.keys.size(); ++seed) {
          write(std::exchange(separator, ",\n"));
          write(trim(point.keys[seed].empty() ? to_json(point.records[seed])
                                              : read_bytes(store_.file_of(point.keys[seed]))));
        }
      }
    }
    write("]\n");
    if (file) file->publish();
  }
  const Descriptor held = store_.hold("the report");
  const std::string summary = write_report();
  if (!options_.quiet) fmt::print(options_.json == "-" ? stderr : stdout, "{}", summary);
}

}  // namespace oldiron::cli
