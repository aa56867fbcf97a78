#pragma once

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <filesystem>
#include <string>
#include <vector>

#include "base/child_process.hpp"
#include "base/files.hpp"
#include "include/oldiron/run.hpp"
#include "include/oldiron/simulate.hpp"

namespace oldiron::test {

using Words = std::vector<std::string>;

// A program, compiled into a folder of its own, which is also its sandbox.
class Guest {
 public:
  Guest(const std::string& file_name, const std::string& source, const Words& flags = {});
  // One of tests/guests.
  static Guest from_file(const std::string& name, const Words& flags = {});

  struct Options {
    unsigned procs = 1;
    Words settings;
    Words arguments;
    std::string input;
    double max_seconds = 600;
    std::string machine = "symmetry";
  };
  RunRequest request(const Options& options) const;
  RunResult run(const Options& options) const { return oldiron::run(request(options)); }
  RunResult run() const;
  CommandResult run_under_qemu(const Words& arguments = {}) const;

  const ScratchFolder& folder() const { return folder_; }
  std::filesystem::path executable() const { return folder_ / "guest.out"; }

 private:
  ScratchFolder folder_;
};

Simulation simulation_of(const std::string& machine, const std::string& workload,
                         const std::string& engine, unsigned procs, const Words& settings);
// The queueing network on the Symmetry.
Simulation queueing_under(const std::string& engine, unsigned procs, const Words& settings);
Value result_of(const Record& record, const std::string& name);
inline std::int64_t count_of(const Record& record, const std::string& name) {
  return std::get<std::int64_t>(result_of(record, name));
}

// The real command, with stdout and stderr together.
CommandResult command(Words arguments, const std::filesystem::path& folder = ".");

// The message of the InputError that `action` throws, or "no error".
std::string error_of(const std::function<void()>& action);

}  // namespace oldiron::test
