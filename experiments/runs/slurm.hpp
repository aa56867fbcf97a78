#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <vector>

namespace oldiron::runs {

// Slurm's commands, for the job arrays of one name. What is left of them is cancelled at the end.
class SlurmJobs {
 public:
  struct State {
    std::string name;    // such as RUNNING or TIMEOUT
    std::string reason;  // why it is pending
    bool has_ended() const;
  };
  // A task is its array's job number and its index.
  using States = std::map<std::pair<std::string, std::size_t>, State>;

  SlurmJobs(std::string name, std::vector<std::string> options);
  SlurmJobs(const SlurmJobs&) = delete;
  SlurmJobs& operator=(const SlurmJobs&) = delete;
  ~SlurmJobs();

  // The most tasks in an array. Both throw InputError.
  static std::size_t array_limit();
  static void check_options(const std::vector<std::string>& options);

  // `script` is a file and its arguments. Returns the job number, or nothing if the user has too
  // many jobs for now. Throws InputError.
  std::optional<std::string> submit(std::size_t tasks, std::optional<unsigned> at_once,
                                    const std::vector<std::string>& script);
  // Nothing if the controller does not answer. It forgets a task soon after its end.
  std::optional<States> states() const;

 private:
  std::string name_;
  std::vector<std::string> options_;
  bool has_submitted_ = false;
};

}  // namespace oldiron::runs
