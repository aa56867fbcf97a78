#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "include/oldiron/machine.hpp"
#include "include/oldiron/observe.hpp"

namespace oldiron::cli {

constexpr int mismatch_status = 1;
constexpr int usage_status = 2;
constexpr int internal_error_status = 70;

// What a Slurm job runs. It is not for users.
constexpr const char* task_command = "slurm-task";

// As typed. The accessors throw InputError.
struct Options {
  std::string subject;  // the command's one positional argument
  std::vector<std::string> studies;
  std::vector<std::string> traces;
  std::optional<std::string> trace_format;
  std::optional<std::string> traffic;
  bool timed = false;
  std::vector<std::string> machines;  // these three are compare's lists
  std::vector<std::string> engines;
  std::vector<std::string> procs_texts;
  std::vector<std::string> guest_arguments;
  std::optional<std::string> machine_text;
  std::vector<std::string> assignments;
  std::optional<std::string> procs_text;
  std::optional<std::string> seed_text;
  std::optional<std::string> jobs_text;
  std::optional<std::string> threads_text;
  std::optional<std::string> max_time_text;
  std::optional<std::string> cutoff_text;
  std::optional<std::string> mirror;
  std::optional<std::string> gdb_text;
  std::string executor = "local";
  std::optional<std::string> partition;
  std::optional<std::string> account;
  std::optional<std::string> job_time;
  std::vector<std::string> sbatch;
  std::string engine;
  std::string json;
  std::string table;
  std::string vcd;
  std::string profile;
  std::string callgrind;
  std::string references;
  std::string messages;
  std::vector<std::string> trace_files;
  std::string view;
  std::optional<std::string> range_text;
  std::optional<std::string> max_size_text;
  std::string directory = ".";
  std::string data;
  std::string out;
  bool quick = false;
  bool quiet = false;

  std::string machine() const { return machine_text.value_or(machine_names().front()); }
  unsigned procs(const Machine& machine) const;
  std::vector<unsigned> procs_list() const;
  std::uint64_t seed() const;
  unsigned jobs() const;
  // For this command's runs, in whatever process they are made.
  void choose_threads(bool is_lone_run) const;
  std::optional<double> max_seconds() const;
  Observation observation() const;

  void check_json_file() const;
  void write_json(const std::string& text) const;
};

// Each returns the exit status.
int list(const Options& options);
int describe(const Options& options);
int run(const Options& options);
int cc(std::vector<std::string> arguments);
int simulate(const Options& options);
int reproduce(const Options& options);
int sweep(const Options& options);
int rerun(const Options& options);
int compare_runs(const Options& options);
int replay_traces(const Options& options);
int fetch_data(const Options& options);

// One line on stderr.
void complain(const std::string& message);

}  // namespace oldiron::cli
