#include "tools/study/runner.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "include/oldiron/error.hpp"
#include "platforms/core/child_process.hpp"
#include "platforms/core/text.hpp"
#include "tools/guest/simulator_build.hpp"
#include "tools/study/scorecard.hpp"

namespace oldiron::study {
namespace {

// The command line's settings are for every point that has them.
void apply_assignments(Simulation& simulation, const Choices& choices,
                       std::set<std::string>& used) {
  for (const std::string& assignment : choices.assignments) {
    const auto [key, value] = split_assignment(assignment);
    if (!simulation.settings().has(lower_case(trim(key)))) continue;
    simulation.set(key, value);
    used.insert(assignment);
  }
}

template <class Action>
void at_place(const std::string& place, Action action) {
  try {
    action();
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}", place, error.what()));
  }
}

void add_points(Outcome& outcome, const Figure& figure, const Curve& curve) {
  Simulation simulation{.workload = load_workload(outcome.study.workload)};
  at_place(curve.place, [&] {
    simulation.machine = load_machine(curve.runs.machine);
    simulation.engine = load_engine(curve.runs.engine);
  });
  // A variant on the command line stands in for the machine that it is based on.
  if (const std::optional<std::string>& chosen = outcome.choices.machine) {
    if (Machine variant = load_machine(*chosen); variant.base == simulation.machine.base) {
      simulation.machine = std::move(variant);
      outcome.choices_used.insert(*chosen);
    }
  }
  simulation.procs = curve.runs.procs;
  for (const TomlNode& setting : curve.runs.settings) {
    const std::string& value = setting.text();
    at_place(setting.place, [&] { simulation.set(setting.key, value); });
  }
  apply_assignments(simulation, outcome.choices, outcome.choices_used);
  for (const double x : outcome.choices.quick ? curve.runs.quick : curve.runs.values) {
    at_place(curve.place, [&] {
      if (figure.axis != "procs") {
        simulation.set(figure.axis, fmt::format("{}", x));
      } else if (x >= 1 && x <= UINT32_MAX && x == std::floor(x)) {
        simulation.procs = static_cast<unsigned>(x);
      } else {
        throw InputError(fmt::format("there cannot be {} processors", x));
      }
      simulation.check();
    });
    outcome.points.push_back({figure.id, curve.id, x, simulation, curve.runs.cutoff, {}});
  }
}

std::string identity(const Simulation& simulation) {
  std::string key = fmt::format("{} {} {} {}", simulation.machine.name, simulation.engine.name,
                                simulation.procs, simulation.seed);
  const Settings settings = simulation.settings();
  for (const Parameter& parameter : settings.parameters()) key += " " + parameter.text;
  return key;
}

// Simulations without repeats, and then their records.
class Batch {
 public:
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

Outcome plan(Study study, const Choices& choices) {
  Outcome outcome{.study = std::move(study), .choices = choices};
  outcome.seeds = choices.seed ? std::vector{*choices.seed} : outcome.study.seeds;
  if (choices.quick) outcome.seeds.resize(1);
  for (const Figure& figure : outcome.study.figures) {
    for (const Curve& curve : figure.curves) add_points(outcome, figure, curve);
  }
  score(outcome);
  return outcome;
}

void check_choices_were_used(const std::vector<Outcome>& outcomes) {
  const auto is_used = [&](const std::string& choice) {
    return std::ranges::any_of(
        outcomes, [&](const Outcome& outcome) { return outcome.choices_used.contains(choice); });
  };
  const Choices& choices = outcomes.front().choices;
  if (choices.machine && !is_used(*choices.machine)) {
    throw InputError(
        fmt::format("no curve of these studies runs on {} or its base", *choices.machine));
  }
  Settings all;
  for (const Outcome& outcome : outcomes) {
    for (const Point& point : outcome.points) all.include(point.simulation.settings());
  }
  for (const std::string& assignment : choices.assignments) {
    if (!is_used(assignment)) all.assign(assignment);  // throws, with the nearest name
  }
}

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
  Batch references;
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
