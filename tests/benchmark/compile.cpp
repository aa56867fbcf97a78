// The first run of a user's model, beside the guest compiler alone on the same two simulators.

#include <benchmark/benchmark.h>

#include <cstdlib>

#include "base/files.hpp"
#include "include/oldiron/simulate.hpp"
#include "tests/benchmark/measure.hpp"

namespace oldiron {
namespace {

namespace fs = std::filesystem;

// As a makefile would, one after the other and without linking.
bool compile_plainly(const fs::path& model) {
  int status = 0;
  for (const char* engine : {"time-warp", "sequential"}) {
    status |= run_command({"i686-linux-gnu-g++", "-std=c++20", "-O2", "-g", "-march=i386",
                           "-fno-pie", "-pthread", "-I" + resource("include/guest").string(),
                           "-I" + resource("").string(), "-include", model, "-include",
                           resource("engines/lp") / engine / "engine.hpp", "-c",
                           resource("workloads/user/guest/main.cpp")},
                          Output::capture, model.parent_path())
                  .status;
  }
  return status == 0;
}

// Also one after the other, and so short that the compiles are nearly all of it.
bool run_model(const fs::path& model, const fs::path& cache) {
  const Answer answer = run_in_child([&] {
    ::setenv("OLDIRON_CACHE", cache.c_str(), 1);
    Simulation simulation{load_machine("symmetry"), load_workload(model), load_engine("time-warp"),
                          4};
    simulation.set("model.stop", "200");
    const Record record = simulate(simulation, 1);
    return Answer{record.simulation && record.simulation->verified ? "verified" : ""};
  });
  return !answer[0].empty();
}

void first_run_beside_gcc(benchmark::State& state) {
  for ([[maybe_unused]] const auto round : state) {
    const ScratchFolder folder;
    const fs::path model = folder / "airports.cpp";
    const std::string source = read_bytes(resource("workloads/user/examples/airports.cpp"));
    bool worked = true;
    write_file(model, source);
    const double peers = seconds_of([&] { worked &= compile_plainly(model); });
    const double cold = seconds_of([&] { worked &= run_model(model, folder / "cache"); });
    write_file(model, source + "// edited\n");
    const double warm = seconds_of([&] { worked &= run_model(model, folder / "cache"); });
    if (!worked) state.SkipWithError("a run failed");
    state.counters["empty_cache_times_gcc"] = cold / peers;
    state.counters["new_model_times_gcc"] = warm / peers;
    state.counters["new_model_seconds"] = warm;
  }
}
BENCHMARK(first_run_beside_gcc)->Iterations(1)->UseRealTime()->Unit(benchmark::kSecond);

}  // namespace
}  // namespace oldiron
