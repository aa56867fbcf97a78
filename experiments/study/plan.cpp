#include "experiments/study/plan.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/text.hpp"
#include "experiments/study/at_place.hpp"
#include "experiments/study/axes.hpp"
#include "experiments/study/program.hpp"
#include "experiments/study/published.hpp"
#include "experiments/study/scorecard.hpp"
#include "library/simulate/engines.hpp"

namespace oldiron::study {
namespace {

// A case names an engine by its name or by its folder.
bool is_for(const Case& rule, const Component& engine, const std::filesystem::path& study_folder) {
  std::error_code ignored;
  return rule.engine.empty() || lower_case(rule.engine) == lower_case(engine.name) ||
         (engine.outside && equivalent(study_folder / rule.engine, engine.outside->path, ignored));
}

bool matches(const Case& rule, const Simulation& simulation) {
  const Settings settings = simulation.settings();
  return std::ranges::all_of(rule.when, [&](const TomlNode& condition) {
    if (condition.key == "procs") return condition.number() == simulation.procs;
    if (!settings.has(condition.key)) return false;
    Parameter wanted = settings.at(condition.key);
    const std::string& value = condition.text();
    at_place(condition.place, [&] { wanted.assign(value); });
    return wanted.text == settings.text(condition.key);
  });
}

class Planner {
 public:
  explicit Planner(Results& outcome) : outcome_(outcome), study_(outcome.study) {
    for (const Figure& figure : study_.figures) {
      for (const Curve& curve : figure.curves) {
        for (const std::string& x : curve.runs.values) {
          at_place(curve.place, [&] { base_parts(runs_at(figure, curve, x)); });
          if (figure.axis != "workload" && figure.axis != "engine") break;
        }
      }
    }
  }

  void add_points(const Figure& figure, const Curve& curve) {
    for (const std::string& x : outcome_.choices.quick ? curve.runs.quick : curve.runs.values) {
      Runs runs;
      at_place(curve.place, [&] { runs = runs_at(figure, curve, x); });
      Point point{.figure = figure.id,
                  .curve = curve.id,
                  .x = x,
                  .simulation = simulation_at(base_for(runs, curve.place), figure, curve, x),
                  .cutoff = runs.cutoff,
                  .derived = study_.measures};
      if (!runs.program.file.empty()) {
        point.program = runs.program;
        point.has_reference = figure.measure == "speedup";
      }
      at_place(curve.place, [&] {
        if (outcome_.on_stand_ins() && study_.data) put_on_stand_in(point, figure, *study_.data);
        check(point);
      });
      // One stand-in may replace several values.
      if (names_.insert(point.name()).second) outcome_.points.push_back(std::move(point));
    }
  }

  // A misspelt name would otherwise do nothing, unnoticed. Only the whole study can tell.
  void check_all_was_used() const {
    if (outcome_.choices.quick || !outcome_.choices.assignments.empty()) return;
    for (const Case& rule : study_.cases) {
      if (!cases_used_.contains(&rule)) throw InputError(rule.place + ": no point fits this case");
    }
    Settings all;
    if (study_.reference_ignores.empty()) return;
    for (const Point& point : outcome_.points) all.include(point.simulation.settings());
    for (const TomlNode& setting : study_.reference_ignores) {
      const std::string& key = setting.text();
      at_place(setting.place, [&] { all.at(key); });
    }
  }

 private:
  static void check(const Point& point) {
    if (!point.program) {
      point.simulation.check();
      return;
    }
    check_machine(point.simulation.machine, point.simulation.procs);
    runs::check_compiler_flags(filled_in(*point.program, point.simulation).flags);
  }

  Runs runs_at(const Figure& figure, const Curve& curve, const std::string& x) const {
    const Runs& all = curve.runs;
    Runs runs{.machine = all.machine,
              .workload = all.workload,
              .engine = all.engine,
              .procs = all.procs,
              .cutoff = all.cutoff,
              .max_seconds = all.max_seconds,
              .program = all.program};
    choose(runs, figure.axis, x);
    for (std::string* name : {&runs.machine, &runs.workload}) {
      if (names_a_file(*name)) *name = (study_.folder / *name).string();
    }
    return runs;
  }

  const Component& engine_of(const Runs& runs) {
    return loaded(engines_, runs.engine, [&](const std::string& name) {
      return names_an_engine_folder(name, study_.folder) ? engine_in(study_.folder / name)
                                                         : built_in_engine(name);
    });
  }

  template <class Part, class Load>
  static const Part& loaded(std::map<std::string, Part>& known, const std::string& name,
                            Load load) {
    const auto found = known.find(name);
    return found != known.end() ? found->second : known.emplace(name, load(name)).first->second;
  }

  const Component& workload_of(const Runs& runs) {
    const runs::Program& program = runs.program;
    if (program.file.empty()) return loaded(workloads_, runs.workload, load_workload);
    return loaded(workloads_,
                  fmt::format("{}\n{}\n{}", program.file.string(),
                              fmt::join(program.arguments, " "), fmt::join(program.flags, " ")),
                  [&](const std::string& /*name*/) { return component_of(program); });
  }

  // A file that a setting names is looked for from the current folder, and then beside the study.
  void find_files(Simulation& simulation) const {
    Settings& settings = simulation.workload.settings;
    for (const Parameter& parameter : settings.parameters()) {
      if (parameter.kind != Parameter::Kind::text || !names_a_file(parameter.text)) continue;
      if (names_a_file(simulation.workload.name) || simulation.engine.name.empty()) return;
      std::error_code ignored;
      const std::filesystem::path beside = study_.folder / parameter.text;
      if (!std::filesystem::exists(parameter.text, ignored) && exists(beside, ignored)) {
        settings.set(parameter.key, beside.string());
      }
    }
  }

  // A setting of another of the study's workloads or engines is meant for that one's points.
  void apply_settings(Simulation& simulation, const std::vector<TomlNode>& settings) const {
    for (const TomlNode& setting : settings) {
      const std::string& value = setting.text();
      const auto has_it = [&](const auto& entry) { return entry.second.settings.has(setting.key); };
      if ((!simulation.workload.settings.has(setting.key) &&
           std::ranges::any_of(workloads_, has_it)) ||
          (!simulation.engine.settings.has(setting.key) && std::ranges::any_of(engines_, has_it))) {
        continue;
      }
      at_place(setting.place, [&] { simulation.set(setting.key, value); });
    }
  }

  Simulation base_parts(const Runs& runs) {
    return {.machine = loaded(machines_, runs.machine, load_machine),
            .workload = workload_of(runs),
            .engine = runs.program.file.empty() ? engine_of(runs) : Component{},
            .procs = runs.procs,
            .max_seconds = runs.max_seconds};
  }

  Simulation base_for(const Runs& runs, const std::string& place) {
    Simulation simulation;
    at_place(place, [&] { simulation = base_parts(runs); });
    // A variant on the command line stands in for the machine that it is based on.
    if (const std::optional<std::string>& chosen = outcome_.choices.machine) {
      if (Machine variant = loaded(machines_, *chosen, load_machine);
          variant.base == simulation.machine.base) {
        simulation.machine = std::move(variant);
        outcome_.choices_used.insert(*chosen);
      }
    }
    apply_settings(simulation, study_.settings);
    return simulation;
  }

  // The inner settings decide which cases fit, and also win over them.
  Simulation simulation_at(Simulation base, const Figure& figure, const Curve& curve,
                           const std::string& x) {
    const auto with_inner_settings = [&](Simulation simulation) {
      apply_settings(simulation, curve.runs.settings);
      apply_assignments(simulation, outcome_.choices, outcome_.choices_used);
      if (Runs unused; !choose(unused, figure.axis, x)) {
        at_place(curve.place, [&] { simulation.set(figure.axis, x); });
      }
      find_files(simulation);
      return simulation;
    };
    Simulation without_cases = with_inner_settings(base);
    if (study_.cases.empty()) return without_cases;
    for (const Case& rule : study_.cases) {
      if (!is_for(rule, base.engine, study_.folder) || !matches(rule, without_cases)) continue;
      apply_settings(base, rule.settings);
      cases_used_.insert(&rule);
    }
    return with_inner_settings(base);
  }

  // It keeps the cases of the value that it replaces.
  static void put_on_stand_in(Point& point, const Figure& figure, const Data& data) {
    if (!point.simulation.settings().has(data.setting)) return;
    const auto found =
        data.stand_ins.find(lower_case(point.simulation.settings().text(data.setting)));
    if (found == data.stand_ins.end()) return;
    point.stand_in = found->second;
    point.simulation.set(data.setting, point.stand_in);
    if (lower_case(trim(figure.axis)) == data.setting) point.x = point.stand_in;
  }

  Results& outcome_;
  const Study& study_;
  std::map<std::string, Component> workloads_;
  std::map<std::string, Component> engines_;
  std::map<std::string, Machine> machines_;
  std::set<std::string> names_;  // of the points
  std::set<const Case*> cases_used_;
};

}  // namespace

void apply_assignments(Simulation& simulation, const Choices& choices,
                       std::set<std::string>& used) {
  for (const std::string& assignment : choices.assignments) {
    const auto [key, value] = split_assignment(assignment);
    if (!simulation.settings().has(lower_case(trim(key)))) continue;
    simulation.set(key, value);
    used.insert(assignment);
  }
}

Results plan(Study study, const Choices& choices) {
  add_claims_of_points(study);
  Results outcome{.study = std::move(study), .choices = choices};
  outcome.seeds = choices.seed ? std::vector{*choices.seed} : outcome.study.seeds;
  if (choices.quick) outcome.seeds.resize(1);
  if (outcome.study.data) outcome.missing_data = outcome.study.data->advice();
  Planner planner(outcome);
  for (const Figure& figure : outcome.study.figures) {
    for (const Curve& curve : figure.curves) planner.add_points(figure, curve);
  }
  planner.check_all_was_used();
  score(outcome);
  return outcome;
}

void check_choices_were_used(const std::vector<Results>& outcomes) {
  const auto is_used = [&](const std::string& choice) {
    return std::ranges::any_of(
        outcomes, [&](const Results& outcome) { return outcome.choices_used.contains(choice); });
  };
  const Choices& choices = outcomes.front().choices;
  if (choices.machine && !is_used(*choices.machine)) {
    throw InputError(
        fmt::format("no curve of these studies runs on {} or its base", *choices.machine));
  }
  if (std::ranges::all_of(choices.assignments, is_used)) return;
  Settings all;
  for (const Results& outcome : outcomes) {
    for (const Point& point : outcome.points) all.include(point.simulation.settings());
  }
  for (const std::string& assignment : choices.assignments) {
    if (!is_used(assignment)) all.assign(assignment);  // throws, with the nearest name
  }
}

}  // namespace oldiron::study
