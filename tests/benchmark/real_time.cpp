// Emulated seconds for each of the host's, in each paper's largest run.

#include <benchmark/benchmark.h>

#include <algorithm>

#include "experiments/study/plan.hpp"

namespace oldiron {
namespace {

void largest_run(benchmark::State& state, const char* study, const char* point_name) {
  const study::Results outcome = study::plan(study::load_study(study), {});
  const auto point = std::ranges::find(outcome.points, point_name, &study::Point::name);
  if (point == outcome.points.end()) {
    state.SkipWithError("no such point; the circuits need 'oldiron fetch iscas' or OLDIRON_DATA");
    return;
  }
  for ([[maybe_unused]] const auto round : state) {
    const Record record = simulate_alone(point->simulation);
    if (!record.finished()) state.SkipWithError("the run failed");
    state.counters["times_the_hardware"] = record.whole_run_seconds / record.host_seconds;
    state.counters["host_seconds"] = record.host_seconds;
  }
}
#define LARGEST_RUN(name, study, point)              \
  BENCHMARK_CAPTURE(largest_run, name, study, point) \
      ->Iterations(1)                                \
      ->UseRealTime()                                \
      ->Unit(benchmark::kSecond)
LARGEST_RUN(lin, "lin-abraham-1993", "fig7.dai_hypercube[2]");
LARGEST_RUN(nicol, "nicol-1992", "table7.optimistic[256]");
LARGEST_RUN(chung, "chung-1996", "table2.conservative[s35932]");
LARGEST_RUN(konas, "konas-yew-1995", "fig3_butterfly_hot_spot.random_search[16]");
LARGEST_RUN(fujimoto, "fujimoto-1993", "warp.fcfs[64]");

}  // namespace
}  // namespace oldiron
