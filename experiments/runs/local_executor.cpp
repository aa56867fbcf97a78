#include "base/child_process.hpp"
#include "experiments/runs/executor.hpp"

namespace oldiron::runs {
namespace {

class LocalExecutor final : public Executor {
 public:
  explicit LocalExecutor(unsigned at_once) : at_once_(at_once) {}

  void run(const Tasks& tasks, const Store& store) override {
    // A child that is killed leaves its scratch folders behind.
    const ScratchFolder scratch;
    std::vector<ChildWork> jobs;
    jobs.reserve(tasks.count);
    for (std::size_t index = 0; index < tasks.count; ++index) {
      jobs.emplace_back([&, index] {
        ::setenv("TMPDIR", scratch.path().c_str(), 1);
        const std::optional<Failure> failure = carry_out(tasks.make(index), store);
        return failure ? Answer{failure->ending, failure->why} : Answer{};
      });
    }
    run_in_children(
        jobs, at_once_,
        [&](std::size_t index, const Answer& answer) {
          tasks.done(index,
                     answer.empty() ? std::nullopt : std::optional(Failure{answer[0], answer[1]}));
        },
        [&](std::size_t index, const std::string& why) {
          tasks.done(index, Failure{Failure::lost, why});
        });
  }

 private:
  unsigned at_once_;
};

}  // namespace

std::unique_ptr<Executor> local_executor(unsigned at_once) {
  return std::make_unique<LocalExecutor>(at_once);
}

}  // namespace oldiron::runs
