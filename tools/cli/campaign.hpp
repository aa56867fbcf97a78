#pragma once

#include <memory>
#include <vector>

#include "experiments/runs/executor.hpp"
#include "experiments/study/results.hpp"
#include "tools/cli/commands.hpp"

namespace oldiron::cli {

// What the commands that make many runs have in common. All throws InputError.
class Campaign {
 public:
  // Checks the executor, the outputs and gnuplot now, rather than after the runs.
  explicit Campaign(const Options& options);

  void run(study::Results& outcome, const std::string& title, bool needs_every_guest = true);
  // Writes --json, and then calls `write_report`, whose summary it prints. No other command writes
  // a report into the folder meanwhile.
  void finish(const std::function<std::string()>& write_report) const;

 private:
  const Options& options_;
  std::unique_ptr<runs::Executor> executor_;
  runs::Store store_;
  std::vector<const study::Results*> outcomes_;
};

}  // namespace oldiron::cli
