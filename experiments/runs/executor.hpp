#pragma once

#include <functional>
#include <memory>

#include "experiments/runs/task.hpp"

namespace oldiron::runs {

// Tasks are large, so each is made only when it is needed.
struct Tasks {
  std::size_t count = 0;
  std::function<Task(std::size_t)> make;
  // Without a failure, the record is in the store.
  std::function<void(std::size_t, const std::optional<Failure>&)> done;
};

class Executor {
 public:
  virtual ~Executor() = default;
  // If it throws, as when it is interrupted, no task is left running.
  virtual void run(const Tasks& tasks, const Store& store) = 0;
};

std::unique_ptr<Executor> local_executor(unsigned at_once);

struct SlurmOptions {
  std::vector<std::string> sbatch;  // passed on as they are
  std::optional<unsigned> at_once;
  // Takes a batch's folder and the number of a task, and calls carry_out_task_of().
  std::vector<std::string> task_command;
};

// Throws InputError if there is no cluster, or if it refuses the options.
std::unique_ptr<Executor> slurm_executor(SlurmOptions options);
// Within a Slurm job. Returns whether the record is in the store.
bool carry_out_task_of(const std::filesystem::path& batch, const std::string& number);

}  // namespace oldiron::runs
