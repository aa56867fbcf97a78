#include "experiments/compare/combinations.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace oldiron::compare {

std::string obstacle_in_brief(const Simulation& simulation) {
  std::string text = simulation.obstacle();
  const std::string subject = fmt::format("the engine {} ", simulation.engine.name);
  const std::string machine = fmt::format(", which {} does not have", simulation.machine.name);
  if (text.starts_with(subject)) text.erase(0, subject.size());
  if (text.ends_with(machine)) text.resize(text.size() - machine.size());
  return text;
}

std::vector<Combination> combinations_of(const Component& workload) {
  std::vector<Machine> machines;
  for (const std::string& name : machine_names()) machines.push_back(load_machine(name));
  std::vector<Combination> all;
  for (const std::string& engine : engine_names()) {
    Combination own{.engines = {engine}};
    Simulation simulation{.workload = workload, .engine = load_engine(engine)};
    for (const Machine& machine : machines) {
      simulation.machine = machine;
      if (const std::string why = obstacle_in_brief(simulation); why.empty()) {
        own.machines.push_back(machine.name);
      } else {
        own.why_no_others = why;
      }
    }
    const auto same = std::ranges::find_if(all, [&](const Combination& other) {
      return other.machines == own.machines && other.why_no_others == own.why_no_others;
    });
    if (same == all.end()) {
      all.push_back(std::move(own));
    } else {
      same->engines.push_back(engine);
    }
  }
  std::ranges::sort(all, [](const Combination& a, const Combination& b) {
    return a.machines.size() != b.machines.size() ? a.machines.size() > b.machines.size()
                                                  : a.engines < b.engines;
  });
  return all;
}

}  // namespace oldiron::compare
