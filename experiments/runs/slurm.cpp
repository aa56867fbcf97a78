#include "experiments/runs/slurm.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <array>

#include "base/child_process.hpp"
#include "base/interruption.hpp"
#include "base/text.hpp"
#include "include/oldiron/error.hpp"

namespace oldiron::runs {
namespace {

using Words = std::vector<std::string>;

CommandResult slurm(const Words& words) {
  try {
    CommandResult result = run_command(words, Output::capture);
    if (result.status != 0) Interruptible::check();  // Ctrl-C reaches the command too
    return result;
  } catch (const InputError&) {
    throw InputError(fmt::format("--executor slurm needs {}, which is not on the PATH", words[0]));
  }
}

[[noreturn]] void refused(std::string_view command, const CommandResult& result) {
  throw InputError(fmt::format("{} failed: {}", command, trim(result.output)));
}

// Of "MaxArraySize = 1001" or "max_array_tasks=100,".
std::optional<std::size_t> number_after(const std::string& text, std::string_view name) {
  const std::size_t found = text.find(name);
  if (found == std::string::npos) return std::nullopt;
  return std::strtoull(text.c_str() + text.find('=', found) + 1, nullptr, 10);
}

// The user's options come after the defaults, and win.
Words sbatch_with(const Words& options) {
  Words words{"sbatch", "--ntasks=1", "--output=/dev/null"};
  words.insert(words.end(), options.begin(), options.end());
  return words;
}

bool is_a_passing_limit(const CommandResult& result) {
  return result.output.find("MaxSubmit") != std::string::npos ||
         result.output.find("temporarily unable") != std::string::npos;
}

}  // namespace

bool SlurmJobs::State::has_ended() const {
  constexpr std::array endings{"COMPLETED", "CANCELLED", "FAILED",   "TIMEOUT",      "NODE_FAIL",
                               "PREEMPTED", "BOOT_FAIL", "DEADLINE", "OUT_OF_MEMORY"};
  return std::ranges::find(endings, name) != endings.end();
}

SlurmJobs::SlurmJobs(std::string name, Words options)
    : name_(std::move(name)), options_(std::move(options)) {}

SlurmJobs::~SlurmJobs() {
  if (!has_submitted_) return;
  try {
    run_command({"scancel", "--name=" + name_, fmt::format("--user={}", ::getuid())},
                Output::capture);
  } catch (const std::exception& error) {
    std::fprintf(stderr, "oldiron: the jobs %s were not cancelled: %s\n", name_.c_str(),
                 error.what());
  }
}

std::size_t SlurmJobs::array_limit() {
  const CommandResult config = slurm({"scontrol", "show", "config"});
  if (config.status != 0) refused("scontrol", config);
  const std::size_t limit =
      std::min(number_after(config.output, "MaxArraySize").value_or(0),
               number_after(config.output, "max_array_tasks").value_or(SIZE_MAX));
  if (limit == 0) throw InputError("this cluster takes no job arrays: its MaxArraySize is 0");
  return limit;
}

void SlurmJobs::check_options(const Words& options) {
  Words words = sbatch_with(options);
  words.insert(words.end(), {"--test-only", "--wrap=true"});
  const CommandResult tried = slurm(words);
  if (tried.status != 0 && !is_a_passing_limit(tried)) refused("sbatch", tried);
}

std::optional<std::string> SlurmJobs::submit(std::size_t tasks, std::optional<unsigned> at_once,
                                             const Words& script) {
  Words words = sbatch_with(options_);
  words.insert(words.end(), {"--parsable", "--job-name=" + name_,
                             fmt::format("--array=0-{}{}", tasks - 1,
                                         at_once ? fmt::format("%{}", *at_once) : "")});
  words.insert(words.end(), script.begin(), script.end());
  has_submitted_ = true;
  const CommandResult result = slurm(words);
  if (result.status != 0 && is_a_passing_limit(result)) return std::nullopt;
  if (result.status != 0) refused("sbatch", result);
  // Warnings may stand around it, and the cluster's name after it.
  for (const std::string& line : split(result.output, '\n')) {
    if (std::string number = line.substr(0, line.find(';')); parse_number(number)) return number;
  }
  refused("sbatch", result);
}

std::optional<SlurmJobs::States> SlurmJobs::states() const {
  // Filters in the environment would hide jobs, which would be taken for lost.
  const CommandResult queue =
      slurm({"env", "-uSQUEUE_PARTITION", "-uSQUEUE_ACCOUNT", "-uSQUEUE_QOS", "-uSQUEUE_USERS",
             "squeue", "--noheader", "--all", "--array", "--states=all", "--name=" + name_,
             "--format=%F|%K|%T|%r"});
  if (queue.status != 0) return std::nullopt;
  States states;
  for (const std::string& line : split(queue.output, '\n')) {
    const Words cells = split(line, '|');
    if (cells.size() < 4) continue;
    if (const std::optional<double> index = parse_number(cells[1])) {
      states[{cells[0], static_cast<std::size_t>(*index)}] = {cells[2], cells[3]};
    }
  }
  return states;
}

}  // namespace oldiron::runs
