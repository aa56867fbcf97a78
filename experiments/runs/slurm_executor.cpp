// Tasks as Slurm job arrays. They pass through files in the report's folder, which the nodes share.

#include <fmt/format.h>

#include <chrono>
#include <thread>

#include "base/interruption.hpp"
#include "base/text.hpp"
#include "experiments/runs/executor.hpp"
#include "experiments/runs/slurm.hpp"
#include "include/oldiron/error.hpp"

namespace oldiron::runs {
namespace {

namespace fs = std::filesystem;
using Clock = std::chrono::steady_clock;
using std::chrono::milliseconds;
using std::chrono::seconds;

// No name is written into it: all come as arguments.
constexpr const char* script_text = R"(#!/bin/sh
batch=$1 task=$((SLURM_ARRAY_TASK_ID + $2))
shift 2
exec "$@" "$batch" "$task" >"$batch/$task.log" 2>&1
)";

constexpr milliseconds shortest_pause{250};
constexpr milliseconds longest_pause{15000};
constexpr seconds file_system_lag{90};
constexpr seconds longest_silence{600};

fs::path file_of(const fs::path& batch, std::string_view task, std::string_view ending) {
  return batch / fmt::format("{}.{}", task, ending);
}

std::string text_or_nothing(const fs::path& file) {
  std::error_code ignored;
  return exists(file, ignored) ? std::string(trim(read_bytes(file))) : "";
}

void pause_for(milliseconds time) {
  constexpr milliseconds step{50};
  for (const auto end = Clock::now() + time; Clock::now() < end;) {
    Interruptible::check();
    std::this_thread::sleep_for(step);
  }
}

class Batch {
 public:
  Batch(const Tasks& tasks, const Store& store, const SlurmOptions& options, std::size_t limit)
      : tasks_(tasks),
        store_(store),
        options_(options),
        array_size_(limit),
        folder_(store.report_folder()),
        jobs_(folder_.path().filename(), options.sbatch) {
    write_file(folder_ / "task.sh", script_text);
  }

  void run() {
    milliseconds pause = shortest_pause;
    auto last_answer = Clock::now();
    while (submitted_ < tasks_.count || !waiting_.empty()) {
      submit_what_fits();
      pause_for(pause);
      const std::size_t before = waiting_.size();
      if (const std::optional<SlurmJobs::States> states = jobs_.states()) {
        last_answer = Clock::now();
        std::erase_if(waiting_, [&](Waiting& task) { return collect(task, *states); });
      } else if (Clock::now() - last_answer > longest_silence) {
        throw std::runtime_error("squeue has failed for ten minutes");
      }
      pause = std::clamp(waiting_.size() < before ? pause / 2 : pause * 5 / 4, shortest_pause,
                         longest_pause);
    }
  }

 private:
  struct Waiting {
    std::size_t task;
    std::string job;
    std::size_t index;
    std::optional<Clock::time_point> ended;
  };

  // The nodes need neither the compiler nor its cache.
  void write_task(std::size_t number) {
    Task task = tasks_.make(number);
    const auto [copy, is_new] =
        guests_.try_emplace(task.executable, folder_ / fmt::format("guest{}", guests_.size()));
    if (is_new) write_file(copy->second, read_bytes(task.executable));
    task.executable = copy->second;
    write_file(file_of(folder_.path(), std::to_string(number), "task"), to_bytes(task));
    keys_.push_back(task.key);
  }

  void submit_what_fits() {
    // Arrays are throttled one by one, so a limit on the whole lets only one be there at a time.
    while (submitted_ < tasks_.count && (!options_.at_once || waiting_.empty())) {
      const std::size_t size = std::min(array_size_, tasks_.count - submitted_);
      while (keys_.size() < submitted_ + size) write_task(keys_.size());
      Interruptible::check();
      std::vector<std::string> script{folder_ / "task.sh", folder_.path(),
                                      std::to_string(submitted_)};
      script.insert(script.end(), options_.task_command.begin(), options_.task_command.end());
      if (const std::optional<std::string> job = jobs_.submit(size, options_.at_once, script)) {
        for (std::size_t index = 0; index < size; ++index) {
          waiting_.push_back({submitted_++, *job, index});
        }
      } else if (waiting_.empty() && size > 1) {
        array_size_ = size / 2;
      } else {
        return;
      }
    }
  }

  // Whether the task is over.
  bool collect(Waiting& task, const SlurmJobs::States& states) {
    const auto found = states.find({task.job, task.index});
    const SlurmJobs::State state = found == states.end() ? SlurmJobs::State{} : found->second;
    if (state.reason == "PartitionTimeLimit") {
      throw InputError("the jobs would never start: --time is above their partition's limit");
    }
    if (!state.name.empty() && !state.has_ended()) return false;
    if (store_.find(keys_[task.task])) {
      tasks_.done(task.task, std::nullopt);
      return true;
    }
    // On a shared file system, a record may show up some time after its job's end.
    if (!task.ended) task.ended = Clock::now();
    if (state.name == "COMPLETED" && Clock::now() - *task.ended < file_system_lag) return false;
    tasks_.done(task.task, failure_of(task, state.name));
    return true;
  }

  Failure failure_of(const Waiting& task, const std::string& state) const {
    const auto text_of = [&](const char* ending) {
      return text_or_nothing(file_of(folder_.path(), std::to_string(task.task), ending));
    };
    for (const char* ending : {Failure::refused, Failure::unstored}) {
      if (std::string why = text_of(ending); !why.empty()) return {ending, why};
    }
    std::string why = fmt::format("the Slurm job {}_{} ", task.job, task.index);
    if (state == "TIMEOUT") return {Failure::lost, why + "ran out of time (see --time)"};
    why += state.empty() ? "has left the queue without a record" : "ended as " + state;
    const std::string said = text_of(Failure::lost) + text_of("log");
    return {Failure::lost, said.empty() ? why : why + ": " + split(said, '\n').back()};
  }

  const Tasks& tasks_;
  const Store& store_;
  const SlurmOptions& options_;
  std::size_t array_size_;
  ScratchFolder folder_;
  SlurmJobs jobs_;
  std::map<fs::path, fs::path> guests_;
  std::vector<std::string> keys_;  // of the tasks that are written
  std::size_t submitted_ = 0;
  std::vector<Waiting> waiting_;
};

class SlurmExecutor final : public Executor {
 public:
  explicit SlurmExecutor(SlurmOptions options)
      : options_(std::move(options)), array_limit_(SlurmJobs::array_limit()) {
    SlurmJobs::check_options(options_.sbatch);
  }

  void run(const Tasks& tasks, const Store& store) override {
    if (tasks.count > 0) Batch(tasks, store, options_, array_limit_).run();
  }

 private:
  SlurmOptions options_;
  std::size_t array_limit_;
};

}  // namespace

std::unique_ptr<Executor> slurm_executor(SlurmOptions options) {
  return std::make_unique<SlurmExecutor>(std::move(options));
}

bool carry_out_task_of(const fs::path& batch, const std::string& number) {
  const Task task = task_from_bytes(read_bytes(file_of(batch, number, "task")));
  const std::optional<Failure> failure = carry_out(task, Store(batch.parent_path()));
  if (failure) write_file(file_of(batch, number, failure->ending), failure->why);
  return !failure;
}

}  // namespace oldiron::runs
