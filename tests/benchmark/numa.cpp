// The host's time for a guest instruction on the Butterfly, beside the Symmetry's.

#include <benchmark/benchmark.h>

#include "include/oldiron/simulate.hpp"

namespace oldiron {
namespace {

double nanoseconds_an_instruction(const char* machine, const char* queue) {
  Simulation simulation{load_machine(machine), load_workload("multiprocessor"),
                        load_engine("self-scheduled"), 16};
  simulation.set("multiprocessor.cycles", "1000");
  simulation.set("scheduler.queue", queue);
  const Record record = simulate_alone(simulation);
  return record.host_seconds * 1e9 / static_cast<double>(record.whole_run_instructions);
}

void sixteen_butterfly_nodes(benchmark::State& state, const char* queue) {
  for ([[maybe_unused]] const auto round : state) {
    const double butterfly = nanoseconds_an_instruction("butterfly", queue);
    state.counters["times_symmetry"] = butterfly / nanoseconds_an_instruction("symmetry", queue);
    state.counters["ns_an_instruction"] = butterfly;
  }
}
BENCHMARK_CAPTURE(sixteen_butterfly_nodes, combining, "combining")
    ->Iterations(1)
    ->UseRealTime()
    ->Unit(benchmark::kSecond);
BENCHMARK_CAPTURE(sixteen_butterfly_nodes, two_list, "two-list")
    ->Iterations(1)
    ->UseRealTime()
    ->Unit(benchmark::kSecond);

}  // namespace
}  // namespace oldiron
