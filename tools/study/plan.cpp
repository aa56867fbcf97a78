#include "tools/study/plan.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "platforms/core/text.hpp"
#include "tools/study/at_place.hpp"
#include "tools/study/scorecard.hpp"

namespace oldiron::study {
namespace {

void set_axis(Simulation& simulation, const std::string& axis, const std::string& x) {
  if (axis != "procs") {
    simulation.set(axis, x);
    return;
  }
  const double procs = parse_number(x).value_or(0);
  if (procs < 1 || procs > UINT32_MAX || procs != std::floor(procs)) {
    throw InputError(fmt::format("there cannot be {} processors", x));
  }
  simulation.procs = static_cast<unsigned>(procs);
}

bool matches(const Case& rule, const Simulation& simulation) {
  if (!rule.engine.empty() && rule.engine != simulation.engine.name) return false;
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
  explicit Planner(Outcome& outcome) : outcome_(outcome), study_(outcome.study) {
    for (const Figure& figure : study_.figures) {
      for (const Curve& curve : figure.curves) {
        const std::string& name = curve.runs.workload;
        if (workloads_.contains(name)) continue;
        at_place(curve.place, [&] { workloads_.emplace(name, load_workload(name)); });
      }
    }
  }

  void add_points(const Figure& figure, const Curve& curve) {
    const Simulation base = base_for(curve);
    for (const std::string& x : outcome_.choices.quick ? curve.runs.quick : curve.runs.values) {
      Point point{.figure = figure.id,
                  .curve = curve.id,
                  .x = x,
                  .simulation = simulation_at(base, figure, curve, x),
                  .cutoff = curve.runs.cutoff,
                  .derived = study_.measures};
      at_place(curve.place, [&] {
        if (outcome_.on_stand_ins() && study_.data) put_on_stand_in(point, figure, *study_.data);
        point.simulation.check();
      });
      // One stand-in may replace several values.
      if (std::ranges::find(outcome_.points, point.name(), &Point::name) == outcome_.points.end()) {
        outcome_.points.push_back(std::move(point));
      }
    }
  }

  // A misspelt name would otherwise do nothing, unnoticed. Only the whole study can tell.
  void check_all_was_used() const {
    if (outcome_.choices.quick || !outcome_.choices.assignments.empty()) return;
    for (const Case& rule : study_.cases) {
      if (!cases_used_.contains(&rule)) throw InputError(rule.place + ": no point fits this case");
    }
    Settings all;
    for (const Point& point : outcome_.points) all.include(point.simulation.settings());
    for (const TomlNode& setting : study_.reference_ignores) {
      const std::string& key = setting.text();
      at_place(setting.place, [&] { all.at(key); });
    }
  }

 private:
  // A setting of another of the study's workloads is meant for that one's points.
  void apply_settings(Simulation& simulation, const std::vector<TomlNode>& settings) const {
    for (const TomlNode& setting : settings) {
      const std::string& value = setting.text();
      const auto has_it = [&](const auto& entry) { return entry.second.settings.has(setting.key); };
      if (!simulation.workload.settings.has(setting.key) &&
          std::ranges::any_of(workloads_, has_it)) {
        continue;
      }
      at_place(setting.place, [&] { simulation.set(setting.key, value); });
    }
  }

  Simulation base_for(const Curve& curve) {
    Simulation simulation{.workload = workloads_.at(curve.runs.workload),
                          .procs = curve.runs.procs};
    at_place(curve.place, [&] {
      simulation.machine = load_machine(curve.runs.machine);
      simulation.engine = load_engine(curve.runs.engine);
    });
    // A variant on the command line stands in for the machine that it is based on.
    if (const std::optional<std::string>& chosen = outcome_.choices.machine) {
      if (Machine variant = load_machine(*chosen); variant.base == simulation.machine.base) {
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
      at_place(curve.place, [&] { set_axis(simulation, figure.axis, x); });
      return simulation;
    };
    const Simulation without_cases = with_inner_settings(base);
    for (const Case& rule : study_.cases) {
      if (!matches(rule, without_cases)) continue;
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

  Outcome& outcome_;
  const Study& study_;
  std::map<std::string, Component> workloads_;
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

Outcome plan(Study study, const Choices& choices) {
  Outcome outcome{.study = std::move(study), .choices = choices};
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

}  // namespace oldiron::study
