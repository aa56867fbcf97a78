#include "tools/study/runner.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "include/oldiron/compiler.hpp"
#include "include/oldiron/error.hpp"
#include "platforms/core/child_process.hpp"
#include "tools/guest/simulator_build.hpp"
#include "workloads/workload.hpp"

namespace oldiron::study {
namespace {

Record record_of(const Simulation& simulation, Refusals refusals) {
  try {
    return simulate_alone(simulation);
  } catch (const InputError& error) {
    if (refusals == Refusals::end_all) throw;
    Record record{
        .machine = simulation.machine.name,
        .procs = simulation.procs,
        .seed = simulation.seed,
        .ending = "refused",
        .exit_status = 2,
        .diagnosis = error.what(),
        .simulation = Record::Simulation{simulation.workload.name, simulation.engine.name}};
    record.set_settings(simulation.settings());
    return record;
  }
}

// A parallel run may take far longer to load than its reference. If that is why it was stopped, it
// says nothing about the speedup, and is made again with more time.
Record patient_record_of(Simulation simulation, double patience, Refusals refusals) {
  Record record = record_of(simulation, refusals);
  for (int retries = 0; retries < 5 && record.cut_off(); ++retries) {
    const double loading = record.whole_run_seconds - record.seconds;
    if (loading > 0 && record.seconds >= patience) break;
    // Before the timed region begins, the record's seconds are those of the whole run.
    simulation.max_seconds = loading > 0 ? loading + 1.01 * patience : 4 * record.seconds;
    record = record_of(simulation, refusals);
  }
  return record;
}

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
      double loading = reference.whole_run_seconds - reference.seconds;
      // To find the critical path, the reference runs the model once more, outside its timed
      // region.
      if (reference.simulation && reference.simulation->result.contains("critical_path")) {
        loading = std::max(loading - reference.seconds, 0.0);
      }
      if (run.cutoff > 0 && reference.finished()) {
        run.patience = reference.seconds / run.cutoff;
        run.simulation.max_seconds = run.patience + 3 * loading;
      }
    }
  }

  std::size_t size() const { return runs_.size(); }

  void run(unsigned at_once, Refusals refusals, const std::function<void()>& one_done) {
    std::vector<Job> jobs;
    jobs.reserve(size());
    for (const Run& run : runs_) {
      jobs.emplace_back([&] {
        Record record = patient_record_of(run.simulation, run.patience, refusals);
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
    double patience = 0;  // how long its timed region may last
  };

  std::string identity(const Simulation& simulation) const {
    std::string key =
        fmt::format("{} {} {} {} {}", simulation.machine.name, simulation.workload.name,
                    simulation.engine.name, simulation.procs, simulation.seed);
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

// All that the simulator's executable depends on.
std::string binary_of(const Simulation& simulation) {
  return fmt::format("{} {} {} {} {}", simulation.workload.name, simulation.engine.name,
                     fmt::ptr(form_for(simulation.workload, simulation.engine.name)),
                     simulation.machine.communication == "messages",
                     fmt::join(compiler_command(simulation.machine, {}), " "));
}

void compile_simulators(const Outcome& outcome, unsigned at_once, Refusals refusals) {
  std::map<std::string, Simulation> by_binary;
  for (const Point& point : outcome.points) {
    for (const Simulation& simulation : {point.simulation, point.simulation.reference()}) {
      by_binary.try_emplace(binary_of(simulation), simulation);
    }
  }
  std::vector<Job> jobs;
  jobs.reserve(by_binary.size());
  for (const auto& entry : by_binary) {
    jobs.emplace_back([&] {
      try {
        simulator_executable(entry.second);
      } catch (const InputError&) {
        if (refusals == Refusals::end_all) throw;  // else its runs meet the error again
      }
      return Answer{};
    });
  }
  run_jobs(jobs, at_once, [](std::size_t /*index*/, const Answer& /*executable*/) {});
}

}  // namespace

void run_points(Outcome& outcome, unsigned jobs,
                const std::function<void(std::size_t, std::size_t)>& progress, Refusals refusals) {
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
  compile_simulators(outcome, jobs, refusals);
  references.run(jobs, Refusals::end_all, one_done);
  runs.set_time_limits(references);
  runs.run(jobs, refusals, one_done);
  for_each_run([&](Point& point, const Simulation& simulation) {
    Record& record = point.records.emplace_back(runs.record(simulation));
    const Record& reference = references.record(simulation.reference());
    compare_with_reference(record, reference);
    if (!reference.finished()) {
      record.diagnosis = "the sequential reference failed: " + reference.diagnosis;
    }
  });
}

}  // namespace oldiron::study
