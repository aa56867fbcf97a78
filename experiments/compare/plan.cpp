// Turns a request into a study's figures and points.

#include "experiments/study/plan.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/text.hpp"
#include "experiments/compare/combinations.hpp"
#include "experiments/compare/comparison.hpp"
#include "experiments/compare/free_communication.hpp"
#include "experiments/study/axes.hpp"
#include "include/oldiron/error.hpp"
#include "library/simulate/engines.hpp"

namespace oldiron::compare {
namespace {

template <class Item>
std::vector<Item> without_repeats(const std::vector<Item>& items) {
  std::vector<Item> kept;
  for (const Item& item : items) {
    if (std::ranges::find(kept, item) == kept.end()) kept.push_back(item);
  }
  return kept;
}

std::vector<unsigned> usual_counts(const Machine& machine) {
  const unsigned least = machine.least_processors;
  if (least > 1) return {least, 4 * least, machine.most_processors};
  if (const unsigned shaped = default_processors(machine); shaped > 1) return {shaped};
  return {1, 4, 8, 16};
}

class Planner {
 public:
  explicit Planner(const Request& request)
      : request_(request), workload_(load_workload(request.workload)) {
    for (const std::string& name :
         without_repeats(request.engines.empty() ? engine_names() : request.engines)) {
      add_engine(name);
    }
    // Every speedup is against it anyway.
    if (request.engines.empty()) {
      const std::string reference = Simulation{}.reference().engine.name;
      std::erase_if(engines_, [&](const Component& engine) { return engine.name == reference; });
    }
    outcome().study = {.name = "compare", .title = workload_.name, .summary = workload_.summary};
    outcome().choices.assignments = request.assignments;
    outcome().seeds = {request.seed};
  }

  void add_machine(const std::string& name_or_file) {
    const Machine machine = load_machine(name_or_file);
    const FreeCommunication free = load_free_communication(name_or_file);
    study::Figure figure{.id = study::id_from(machine.name),
                         .title = machine.name,
                         .caption = free.meaning,
                         .axis = "procs",
                         .axis_label = "processors",
                         .logarithmic = machine.least_processors > 1,
                         .measure = "speedup",
                         .measure_label = "speedup"};
    std::vector<study::Figure>& figures = outcome().study.figures;
    if (std::ranges::find(figures, figure.id, &study::Figure::id) != figures.end()) {
      throw InputError(
          fmt::format("{}: another machine is called {} too; give it a 'name' of its own",
                      name_or_file, quote(machine.name)));
    }
    for (const Component& engine : engines_) {
      Simulation simulation{
          .machine = machine, .workload = workload_, .engine = engine, .seed = request_.seed};
      study::apply_assignments(simulation, outcome().choices, outcome().choices_used);
      known_.include(simulation.settings());
      if (const std::string why = obstacle_in_brief(simulation); !why.empty()) {
        comparison_.exclusions.push_back({machine.name, engine.name, std::nullopt, why});
      } else {
        add_curves(figure, simulation, free);
      }
    }
    if (!figure.curves.empty()) figures.push_back(std::move(figure));
  }

  Comparison finish() {
    for (const std::string& assignment : request_.assignments) {
      // This throws, with the nearest name.
      if (!outcome().choices_used.contains(assignment)) known_.assign(assignment);
    }
    if (!outcome().points.empty()) return std::move(comparison_);
    // One that got as far as a count says more about what was asked.
    const Exclusion& first = *std::ranges::max_element(
        comparison_.exclusions, {}, [](const Exclusion& one) { return one.procs.has_value(); });
    throw InputError(fmt::format("nothing can run; {} on {}: {} (see 'oldiron list combinations')",
                                 first.engine, first.machine, first.why));
  }

 private:
  study::Results& outcome() { return comparison_.outcome; }

  void add_engine(const std::string& name_or_folder) {
    const Component engine = load_engine(name_or_folder);
    const auto same = std::ranges::find(engines_, engine.name, &Component::name);
    if (same == engines_.end()) return engines_.push_back(engine);
    if (folders_of(*same).front().path == folders_of(engine).front().path) return;
    throw InputError(
        fmt::format("{}: another engine is called {} too; give one a 'name' of its own in its {}",
                    name_or_folder, quote(engine.name), EngineFolder::declaration));
  }

  void add_curves(study::Figure& figure, Simulation simulation, const FreeCommunication& free) {
    const std::string engine = simulation.engine.name;
    study::Curve curve{.id = engine, .label = engine, .runs = {.workload = workload_.name}};
    const std::string free_id = engine + "/free";
    std::vector<unsigned> counts =
        request_.procs.empty() ? usual_counts(simulation.machine) : request_.procs;
    std::ranges::sort(counts);
    for (const unsigned procs : without_repeats(counts)) {
      simulation.procs = procs;
      try {
        simulation.check();
      } catch (const InputError& error) {
        comparison_.exclusions.push_back({simulation.machine.name, engine, procs, error.what()});
        continue;
      }
      study::Point point{figure.id, curve.id, std::to_string(procs), simulation, request_.cutoff};
      curve.runs.values.push_back(point.x);
      outcome().points.push_back(point);
      point.curve = free_id;
      point.simulation.machine = free.applied_to(simulation.machine);
      check_machine(point.simulation.machine, procs);
      outcome().points.push_back(std::move(point));
    }
    if (curve.runs.values.empty()) return;
    curve.colour = colours_.try_emplace(engine, colours_.size()).first->second;
    figure.curves.push_back(curve);
    curve.id = free_id;
    curve.label += ", free communication";
    curve.dashes = 1;
    figure.curves.push_back(std::move(curve));
  }

  const Request& request_;
  Component workload_;
  std::vector<Component> engines_;
  std::map<std::string, unsigned> colours_;  // an engine keeps its own from machine to machine
  Settings known_;
  Comparison comparison_;
};

}  // namespace

Comparison plan(const Request& request) {
  Planner planner(request);
  for (const std::string& machine :
       without_repeats(request.machines.empty() ? machine_names() : request.machines)) {
    planner.add_machine(machine);
  }
  return planner.finish();
}

}  // namespace oldiron::compare
