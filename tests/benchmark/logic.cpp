// The CM-2's speed beside Icarus Verilog's, and its memory. Both need the ISCAS circuits.

#include <benchmark/benchmark.h>

#include "base/data_folder.hpp"
#include "base/files.hpp"
#include "include/oldiron/simulate.hpp"
#include "library/compile/simulator_build.hpp"
#include "tests/benchmark/measure.hpp"
#include "tests/support/verilog.hpp"
#include "workloads/logic/host/design.hpp"

namespace oldiron {
namespace {

bool has_circuits(benchmark::State& state) {
  if (exists(data_folder() / "iscas")) return true;
  state.SkipWithError("no circuits: run 'oldiron fetch iscas', or set OLDIRON_DATA");
  return false;
}

// With its guests compiled.
Simulation on_cm2(const std::string& engine, const std::string& circuit, const std::string& msb) {
  Simulation simulation{load_machine("cm2"), load_workload("logic"), load_engine(engine), 32768};
  simulation.set("logic.circuit", circuit);
  simulation.set("logic.msb", msb);
  simulator_executable(simulation);
  simulator_executable(simulation.reference());
  return simulation;
}

// The run and its check, one after the other, against the file's own gates under the same vectors.
void multiplier_beside_icarus(benchmark::State& state) {
  if (!has_circuits(state)) return;
  const ScratchFolder folder;
  const Simulation simulation = on_cm2("simd-conservative", "c6288", "2500");
  const logic::Design design = logic::load_design({simulation.workload.settings});
  write_file(folder / "c6288.v",
             test::gate_level_verilog_of(logic::load_netlist("c6288"), design.circuit));
  int status = run_command({"iverilog", "c6288.v"}, Output::capture, folder.path()).status;
  for ([[maybe_unused]] const auto round : state) {
    Record record;
    const double ours = seconds_of([&] { record = simulate(simulation); });
    const double peers = seconds_of(
        [&] { status |= run_command({"vvp", "a.out"}, Output::capture, folder.path()).status; });
    if (status != 0 || !record.simulation || !record.simulation->verified)
      state.SkipWithError("a run failed");
    state.counters["times_icarus"] = ours / peers;
    state.counters["host_seconds"] = ours;
    state.counters["without_check_seconds"] = record.host_seconds;
  }
}
BENCHMARK(multiplier_beside_icarus)->Iterations(1)->UseRealTime()->Unit(benchmark::kSecond);

void largest_circuit(benchmark::State& state) {
  if (!has_circuits(state)) return;
  for ([[maybe_unused]] const auto round : state) {
    for (const std::string engine : {"conservative", "optimistic"}) {
      const Simulation simulation = on_cm2("simd-" + engine, "s35932", "inf");
      state.counters[engine + "_megabytes"] =
          peak_megabytes_of([&] { simulate_alone(simulation); });
    }
  }
}
BENCHMARK(largest_circuit)->Iterations(1)->UseRealTime()->Unit(benchmark::kSecond);

}  // namespace
}  // namespace oldiron
