#include "tools/study/runner.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "platforms/core/child_process.hpp"
#include "tools/guest/simulator_build.hpp"

namespace oldiron::study {
namespace {

// Simulations without repeats, and then their records.
class Batch {
 public:
  // Simulations that differ only in the `ignored` settings count as one.
  explicit Batch(const std::vector<TomlNode>& ignored = {}) {
    for (const TomlNode& setting : ignored) ignored_.insert(setting.text());
  }

  // Of two cutoffs for the same run, the more patient one holds.
  void add(const Simulation& simulation, double cutoff = 0) {
    const auto [entry, is_new] = indices_.try_emplace(identity(simulation), runs_.size());
    if (is_new) runs_.push_back({simulation, cutoff, {}});
    runs_[entry->second].cutoff = std::min(runs_[entry->second].cutoff, cutoff);
  }

  void set_time_limits(const Batch& references) {
    for (Run& run : runs_) {
      const Record& reference = references.record(run.simulation.reference());
      const double loading = reference.whole_run_seconds - reference.seconds;
      if (run.cutoff > 0 && reference.finished()) {
        run.simulation.max_seconds = reference.seconds / run.cutoff + 3 * loading;
      }
    }
  }

  std::size_t size() const { return runs_.size(); }

  void run(unsigned at_once, const std::function<void()>& one_done) {
    std::vector<Job> jobs;
    jobs.reserve(size());
    for (const Run& run : runs_) {
      jobs.emplace_back([&] {
        Record record = simulate_alone(run.simulation);
        if (record.simulation)
          record.simulation->tables.clear();  // large, and covered by the digest
        return Answer{to_json(record)};
      });
    }
    run_jobs(jobs, at_once, [&](std::size_t index, const Answer& answer) {
      runs_[index].record = record_from_json(answer[0]);
      one_done();
    });
  }

  const Record& record(const Simulation& simulation) const {
    return runs_[indices_.at(identity(simulation))].record;
  }

 private:
  struct Run {
    Simulation simulation;
    double cutoff;
    Record record;
  };

  std::string identity(const Simulation& simulation) const {
    std::string key = fmt::format("{} {} {} {}", simulation.machine.name, simulation.engine.name,
                                  simulation.procs, simulation.seed);
    const Settings settings = simulation.settings();
    for (const Parameter& parameter : settings.parameters()) {
      if (!ignored_.contains(parameter.key)) key += " " + parameter.text;
    }
    return key;
  }

  std::set<std::string> ignored_;
  std::map<std::string, std::size_t> indices_;
  std::vector<Run> runs_;
};

void compile_simulators(const Outcome& outcome, unsigned at_once) {
  std::map<std::string, Simulation> by_engine;
  for (const Point& point : outcome.points) {
    for (const Simulation& simulation : {point.simulation, point.simulation.reference()}) {
      by_engine.try_emplace(simulation.engine.name, simulation);
    }
  }
  std::vector<Job> jobs;
  jobs.reserve(by_engine.size());
  for (const auto& entry : by_engine) {
    jobs.emplace_back([&] { return Answer{simulator_executable(entry.second).string()}; });
  }
  run_jobs(jobs, at_once, [](std::size_t /*index*/, const Answer& /*executable*/) {});
}

}  // namespace

void run_points(Outcome& outcome, unsigned jobs,
                const std::function<void(std::size_t, std::size_t)>& progress) {
  const auto for_each_run = [&](const auto& action) {
    for (Point& point : outcome.points) {
      Simulation simulation = point.simulation;
      for (const std::uint64_t seed : outcome.seeds) {
        simulation.seed = seed;
        action(point, simulation);
      }
    }
  };
  Batch references(outcome.study.reference_ignores);
  Batch runs;
  for_each_run([&](const Point& point, const Simulation& simulation) {
    references.add(simulation.reference());
    runs.add(simulation, point.cutoff);
  });
  std::size_t done = 0;
  const auto one_done = [&] { progress(++done, references.size() + runs.size()); };
  progress(done, references.size() + runs.size());
  compile_simulators(outcome, jobs);
  references.run(jobs, one_done);
  runs.set_time_limits(references);
  runs.run(jobs, one_done);
  for_each_run([&](Point& point, const Simulation& simulation) {
    point.records.push_back(runs.record(simulation));
    compare_with_reference(point.records.back(), references.record(simulation.reference()));
  });
}

}  // namespace oldiron::study
