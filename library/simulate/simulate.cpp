#include "include/oldiron/simulate.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/child_process.hpp"
#include "base/text.hpp"
#include "include/oldiron/error.hpp"
#include "include/oldiron/run.hpp"
#include "library/compile/simulator_build.hpp"
#include "library/rerun/order.hpp"
#include "library/simulate/simulator_run.hpp"
#include "library/simulate/workloads.hpp"
#include "platforms/parts.hpp"
#include "workloads/common/host/workload.hpp"
#include "workloads/user/host/builder.hpp"

namespace oldiron {
namespace {

constexpr const char* reference_engine = "sequential";

// Of a simulation that has no obstacle.
Pairing pairing_of(const Simulation& simulation) {
  return pairing_of(simulation.workload, simulation.engine).value();
}

BuildRequest build_request_for(const Simulation& simulation) {
  BuildRequest request{simulation.workload.settings, simulation.procs, simulation.seed,
                       simulation.waveform_file, pairing_of(simulation).offer->kind};
  request.settings.include(simulation.engine.settings);
  return request;
}

// Empty if nothing stands in the way.
std::string workload_obstacle(const Component& workload, const Component& engine) {
  const std::optional<Pairing> pairing = pairing_of(workload, engine);
  if (!pairing) return fmt::format("the engine {} cannot run {}", engine.name, workload.name);
  if (!engine.needs_ordered_channels) return "";
  if (names_a_file(workload.name) ? user::may_have_ordered_channels(workload.name)
                                  : pairing->offer->has_ordered_channels)
    return "";
  return fmt::format(
      "the engine {} needs channels whose timestamps never decrease, and {} has none", engine.name,
      workload.name);
}

// A record has one value for each name.
void check_setting_names(const Simulation& simulation) {
  const Component& engine = simulation.engine;
  if (!engine.outside) return;
  for (const Parameter& parameter : engine.settings.parameters()) {
    const bool is_the_machines = simulation.machine.settings.has(parameter.key);
    if (!is_the_machines && !simulation.workload.settings.has(parameter.key)) continue;
    throw InputError(fmt::format(
        "the engine {} declares {}, which is a setting of {}: rename it in {}", engine.name,
        parameter.key, is_the_machines ? simulation.machine.name : simulation.workload.name,
        EngineFolder::declaration));
  }
}

void check_combination(const Simulation& simulation) {
  check_setting_names(simulation);
  const std::string obstacle = simulation.obstacle();
  if (obstacle.empty()) return;
  const bool is_the_machine = workload_obstacle(simulation.workload, simulation.engine).empty();
  std::vector<std::string> able = is_the_machine ? machine_names() : engine_names();
  std::erase_if(able, [&](const std::string& name) {
    return is_the_machine ? !simulation.engine.runs_on(load_machine(name))
                          : !workload_obstacle(simulation.workload, built_in_engine(name)).empty();
  });
  throw InputError(is_the_machine
                       ? fmt::format("{} (use --machine {})", obstacle, fmt::join(able, " or "))
                       : fmt::format("{} (choose from {})", obstacle, fmt::join(able, ", ")));
}

// Among nodes, a sequential engine has one to itself, with all the memory that it likes. Beside
// an array, it has the front end.
Simulation as_it_runs(Simulation simulation) {
  if (!pairing_of(simulation).engine->is_sequential) return simulation;

  if (simulation.machine.has(Communication::simd_array))
    simulation.procs = simulation.machine.least_processors;
  if (Settings& settings = simulation.machine.settings;
      simulation.machine.has(Communication::messages)) {
    simulation.procs = 1;
    settings.set("memory.size", "2GiB");
    forget_shape(simulation.machine);
  }
  return simulation;
}

bool is_own_reference(const Simulation& simulation) {
  return !simulation.engine.outside && simulation.engine.name == reference_engine &&
         as_it_runs(simulation).procs == simulation.machine.least_processors;
}

}  // namespace

void Simulation::set(std::string_view key, std::string_view value) {
  const std::string name = lower_case(trim(key));
  if (name.starts_with("model.")) declare_own_settings(workload, name);
  for (Settings* part : {&machine.settings, &workload.settings, &engine.settings}) {
    if (part->has(name)) {
      part->set(name, value);
      return;
    }
  }
  for (const std::string& other : engine_names()) {
    if (built_in_engine(other).settings.has(name)) {
      throw InputError(
          fmt::format("{} is a setting of the engine {}, not of {}", name, other, engine.name));
    }
  }
  settings().at(name);  // throws, with the nearest of all three's names
}

Settings Simulation::settings() const {
  Settings all = machine.settings;
  all.include(workload.settings);
  all.include(engine.settings);
  return all;
}

std::string Simulation::obstacle() const {
  std::string with_workload = workload_obstacle(workload, engine);
  if (!with_workload.empty() || engine.runs_on(machine)) return with_workload;
  return fmt::format("the engine {} needs {}, which {} does not have", engine.name, engine.needs,
                     machine.name);
}

void Simulation::check() const {
  check_combination(*this);
  check_machine(machine, procs);
  workload_named(workload.name).check(build_request_for(*this));
}

Simulation Simulation::reference() const {
  return {.machine = machine,
          .workload = workload,
          .engine = built_in_engine(reference_engine),
          .procs = machine.least_processors,
          .seed = seed};
}

Record simulate_alone(const Simulation& asked) {
  Record record = simulate_with(asked, {});
  record.origin.inputs = runs::InputKeeper().inputs_of(asked);
  return record;
}

Record simulate_with(const Simulation& asked, const std::filesystem::path& executable) {
  check_combination(asked);
  const Simulation simulation = as_it_runs(asked);
  check_machine(simulation.machine, simulation.procs);
  BuildRequest wanted = build_request_for(simulation);
  if (pairing_of(simulation).engine->is_sequential) wanted.procs = 1;
  GuestWork work = workload_named(simulation.workload.name).prepare(wanted);
  if (simulation.machine.has(Communication::messages))
    work.inputs.resize(simulation.procs, std::string(work.inputs.front()));
  RunRequest request{
      .machine = simulation.machine,
      .procs = simulation.procs,
      .seed = simulation.seed,
      .executable = executable.empty() ? simulator_executable(simulation) : executable,
      .max_seconds = simulation.max_seconds,
      .title = simulator_name(simulation),
      .threads = simulation.threads};
  observe(request, simulation.observation);
  Record record = run_simulator(std::move(request), std::move(work));
  record.set_settings(simulation.settings());
  if (record.simulation) {
    record.simulation->workload =
        std::filesystem::path(simulation.workload.name).filename().string();
    record.simulation->engine = simulation.engine.name;
  }
  return record;
}

void compare_with_reference(Record& record, const Record& reference) {
  if (!record.simulation || !reference.simulation || !reference.finished()) return;
  Record::Simulation& simulation = *record.simulation;
  const auto agrees = [&](const char* name) {
    return simulation.result.contains(name) &&
           simulation.result.at(name) == reference.simulation->result.at(name);
  };
  simulation.verified = record.finished() && agrees("events") && agrees("digest");
  simulation.sequential_seconds = reference.seconds;
  const auto& sequential = reference.simulation->result;
  if (const auto path = sequential.find("critical_path"); path != sequential.end()) {
    const auto count = [](const Value& value) {
      return static_cast<double>(std::get<std::int64_t>(value));
    };
    simulation.result["speedup_bound"] =
        count(sequential.at("events")) / std::max(count(path->second), 1.0);
    simulation.result["critical_path"] = path->second;
  }
  if (record.seconds > 0) simulation.speedup = reference.seconds / record.seconds;
}

Record simulate(const Simulation& simulation, unsigned jobs) {
  Record sequential;
  return simulate_beside(simulation, jobs, sequential);
}

Record simulate_beside(const Simulation& simulation, unsigned jobs, Record& sequential) {
  simulation.check();
  std::vector<ChildWork> runs{[&] { return Answer{to_json(simulate_alone(simulation))}; }};
  Simulation reference = simulation.reference();
  reference.observation.shows_progress = simulation.observation.shows_progress && jobs <= 1;
  // A general engine keeps only a digest of the waveforms, which shows that they are its
  // reference's.
  if (pairing_of(simulation).offer != pairing_of(reference).offer) {
    reference.waveform_file = simulation.waveform_file;
  }
  if (!is_own_reference(simulation)) {
    runs.emplace_back([&] { return Answer{to_json(simulate_with(reference, {}))}; });
  }
  std::vector<Record> records(runs.size());
  run_in_children(runs, jobs, [&](std::size_t run, const Answer& answer) {
    records[run] = record_from_json(answer[0]);
  });
  Record record = records.front();
  compare_with_reference(record, records.back());
  if (record.finished() && !records.back().finished()) {
    record.diagnosis = "the sequential reference failed: " + records.back().diagnosis;
  }
  sequential = std::move(records.back());
  return record;
}

}  // namespace oldiron
