#include "experiments/study/runner.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "base/child_process.hpp"
#include "base/digest.hpp"
#include "base/interruption.hpp"
#include "experiments/study/program.hpp"
#include "include/oldiron/error.hpp"
#include "library/compile/simulator_build.hpp"
#include "library/rerun/perform.hpp"

namespace oldiron::study {
namespace {

using runs::Failure;

constexpr int refused_status = 2;

struct Guest {
  std::size_t first_run;
  std::filesystem::path executable;
  std::string digest;
  std::string error;
};

struct Run {
  const Point* point;
  std::uint64_t seed;
  bool is_reference;
  double cutoff = 0;
  std::optional<std::size_t> reference;
  Guest* guest = nullptr;
  std::string key;  // empty if it has no record in the store
  Record record;
};

// All that the executable depends on.
std::string guest_identity(const Record& order, const Simulation& simulation) {
  if (!runs::is_of_program(order)) return simulator_identity(simulation);
  return fmt::format("{}\n{}", simulation.workload.name, fmt::join(order.origin.options, "\n"));
}

// A report needs neither the inputs nor each processor's counters, which would fill the memory.
Record lightened(Record record) {
  record.origin.inputs.clear();
  if (record.simulation && record.simulation->verified) record.output.clear();
  std::erase_if(record.counters, [](const auto& counter) {
    return std::isdigit(static_cast<unsigned char>(counter.first[counter.first.find('.') + 1])) !=
           0;
  });
  return record;
}

class Runner {
 public:
  Runner(const Results& outcome, const Running& running) : running_(running) {
    for (const TomlNode& setting : outcome.study.reference_ignores) ignored_.insert(setting.text());
  }

  // Returns the run's index. Of two cutoffs for the same run, the more patient one holds.
  std::size_t add(const Point& point, std::uint64_t seed) {
    Interruptible::check();
    Run run{&point, seed, false, point.cutoff};
    if (point.has_reference) run.reference = add_once({&point, seed, true});
    const std::size_t index = add_once(run);
    runs_[index].cutoff = std::min(runs_[index].cutoff, point.cutoff);
    return index;
  }

  void run() {
    show_progress();
    build_guests();
    make_runs(true);
    make_runs(false);
    const auto is_refused = [](const Run& run) { return run.record.ending == Failure::refused; };
    if (!runs_.empty() && std::ranges::all_of(runs_, is_refused)) {
      throw InputError(runs_.front().record.diagnosis);
    }
  }

  const Run& operator[](std::size_t index) const { return runs_[index]; }

 private:
  static Simulation simulation_of(const Run& run) {
    Simulation simulation = run.is_reference ? run.point->reference() : run.point->simulation;
    simulation.seed = run.seed;
    return simulation;
  }

  Record order_of(const Run& run, const Simulation& simulation) {
    const std::optional<runs::Program>& program = run.point->program;
    return program ? order_for(filled_in(*program, simulation), simulation, keeper_)
                   : order_for(simulation, keeper_);
  }

  std::size_t add_once(Run run) {
    const Simulation simulation = simulation_of(run);
    Record order = order_of(run, simulation);
    if (run.is_reference) {
      for (const std::string& key : ignored_) order.settings.erase(key);
    }
    const std::string identity = fmt::format("{} {} {}", Digest().add(to_json(order)).text(),
                                             run.is_reference, run.reference.has_value());
    const auto [entry, is_new] = indices_.try_emplace(identity, runs_.size());
    if (is_new) {
      run.guest =
          &guests_.try_emplace(guest_identity(order, simulation), runs_.size()).first->second;
      runs_.push_back(std::move(run));
    }
    return entry->second;
  }

  void build_guests() {
    std::vector<Guest*> guests;
    std::vector<ChildWork> jobs;
    for (auto& entry : guests_) {
      jobs.emplace_back([this, &run = runs_[entry.second.first_run], number = guests.size()] {
        ::setenv("TMPDIR", scratch_.path().c_str(), 1);
        try {
          const std::filesystem::path built =
              runs::build_guest(order_of(run, simulation_of(run)), keeper_.places(),
                                scratch_ / std::to_string(number));
          return Answer{built, runs::guest_digest(built), ""};
        } catch (const InputError& error) {
          if (running_.needs_every_guest) throw;
          return Answer{"", "", error.what()};
        }
      });
      guests.push_back(&entry.second);
    }
    run_in_children(jobs, running_.compilers, [&](std::size_t index, const Answer& answer) {
      *guests[index] = {guests[index]->first_run, answer[0], answer[1], answer[2]};
    });
  }

  runs::Task task_of(const Run& run) {
    runs::Task task{.order = order_of(run, simulation_of(run)),
                    .executable = run.guest->executable,
                    .places = keeper_.places(),
                    .is_reference = run.is_reference};
    if (run.reference) {
      task.reference = runs_[*run.reference].key;
      limit_time(task, run.cutoff, runs_[*run.reference].record);
    }
    task.key = key_of(task, run.guest->digest);
    return task;
  }

  static void limit_time(runs::Task& task, double cutoff, const Record& reference) {
    std::optional<double>& limit = task.order.origin.max_seconds;
    if (cutoff <= 0 || !reference.finished()) return;
    double loading = reference.whole_run_seconds - reference.seconds;
    // To find the critical path, the reference runs the model once more, outside its timed region.
    if (reference.simulation && reference.simulation->result.contains("critical_path")) {
      loading = std::max(loading - reference.seconds, 0.0);
    }
    const double patience = reference.seconds / cutoff;
    if (limit && *limit <= patience + 3 * loading) return;
    task.patience = patience;
    limit = patience + 3 * loading;
  }

  void make_runs(bool references) {
    std::vector<Run*> missing;
    for (Run& run : runs_) {
      if (run.is_reference != references) continue;
      Interruptible::check();
      if (const std::optional<Failure> failure = obstacle_to(run)) {
        finish(run, failure);
        continue;
      }
      run.key = task_of(run).key;
      if (std::optional<Record> record = running_.store.find(run.key)) {
        run.record = lightened(std::move(*record));
        ++kept_;
        ++done_;
      } else {
        missing.push_back(&run);
      }
    }
    if (kept_ > 0) show_progress();
    running_.executor.run(
        {missing.size(), [&](std::size_t index) { return task_of(*missing[index]); },
         [&](std::size_t index, const std::optional<Failure>& failure) {
           finish(*missing[index], failure);
         }},
        running_.store);
  }

  std::optional<Failure> obstacle_to(const Run& run) const {
    if (!run.guest->error.empty()) return Failure{Failure::refused, run.guest->error};
    if (!run.reference || !runs_[*run.reference].key.empty()) return std::nullopt;
    const Record& reference = runs_[*run.reference].record;
    return Failure{reference.ending, "the sequential reference failed: " + reference.diagnosis};
  }

  void finish(Run& run, const std::optional<Failure>& failure) {
    if (failure && failure->ending == Failure::unstored) {
      throw InputError(failure->why + "; with room again, the same command does what is missing");
    }
    std::optional<Record> record = failure ? std::nullopt : running_.store.find(run.key);
    if (!record) {
      record = order_of(run, simulation_of(run));
      record->ending = failure ? failure->ending : Failure::lost;
      record->diagnosis = failure ? failure->why : "its record has gone";
      record->exit_status = refused_status;
      run.key.clear();
    }
    run.record = lightened(std::move(*record));
    ++done_;
    show_progress();
  }

  void show_progress() const { running_.progress(done_, runs_.size(), kept_); }

  const Running& running_;
  std::set<std::string> ignored_;  // by references
  ScratchFolder scratch_;
  runs::InputKeeper keeper_;
  std::map<std::string, Guest> guests_;
  std::map<std::string, std::size_t> indices_;
  std::vector<Run> runs_;
  std::size_t done_ = 0;
  std::size_t kept_ = 0;
};

}  // namespace

void run_points(Results& outcome, const Running& running) {
  Runner runner(outcome, running);
  std::vector<std::pair<Point*, std::size_t>> wanted;
  for (Point& point : outcome.points) {
    for (const std::uint64_t seed : outcome.seeds)
      wanted.emplace_back(&point, runner.add(point, seed));
  }
  runner.run();
  for (const auto& [point, index] : wanted) {
    point->records.push_back(runner[index].record);
    point->keys.push_back(runner[index].key);
  }
}

}  // namespace oldiron::study
