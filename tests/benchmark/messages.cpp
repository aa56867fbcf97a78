// The Delta's speed beside SimGrid's, and its memory.

#include <benchmark/benchmark.h>
#include <array>

#include "base/files.hpp"
#include "include/oldiron/compiler.hpp"
#include "include/oldiron/run.hpp"
#include "include/oldiron/simulate.hpp"
#include "tests/benchmark/measure.hpp"

namespace oldiron {
namespace {

constexpr const char* torus = R"xml(<?xml version='1.0'?>
<!DOCTYPE platform SYSTEM "https://simgrid.org/simgrid.dtd">
<platform version="4.1">
  <cluster id="torus" topology="TORUS" topo_parameters="16,16" prefix="node-" suffix="" radical="0-255"
           speed="40Mf" bw="25MBps" lat="100ns" loopback_bw="100MBps" loopback_lat="0"/>
</platform>
)xml";

RunRequest exchange_on(unsigned nodes, const ScratchFolder& folder) {
  RunRequest request{.machine = load_machine("delta"),
                     .procs = nodes,
                     .executable = folder / "nx",
                     .console_input = ""};
  compile_guest(request.machine, resource("tests/guests/exchange.c"), request.executable);
  return request;
}

// The same source on 256 Delta nodes, and under SMPI on a 16 x 16 torus.
void small_messages(benchmark::State& state) {
  const ScratchFolder folder;
  const RunRequest request = exchange_on(256, folder);
  write_file(folder / "torus.xml", torus);
  run_command({"smpicc", "-O2", "-DUSE_MPI", resource("tests/guests/exchange.c"), "-o", "mpi"},
              Output::capture, folder.path());
  for ([[maybe_unused]] const auto round : state) {
    RunResult result;
    CommandResult peer;
    const double ours = seconds_of([&] { result = run(request); });
    const double peers = seconds_of([&] {
      peer = run_command({"smpirun", "-np", "256", "-platform", "torus.xml",
                          "--cfg=smpi/simulate-computation:no", "./mpi"},
                         Output::capture, folder.path());
    });
    if (result.console_output.empty() ||
        peer.output.find(result.console_output) == std::string::npos)
      state.SkipWithError("the outputs differ");
    state.counters["times_faster_than_smpi"] = peers / ours;
    state.counters["host_seconds"] = ours;
  }
}
BENCHMARK(small_messages)->Iterations(1)->UseRealTime()->Unit(benchmark::kSecond);

// The same run on two host threads, and on one.
void two_threads(benchmark::State& state) {
  Simulation simulation{load_machine("delta"), load_workload("calls"),
                        load_engine("optimistic-window"), 256};
  std::array<double, 2> seconds{};
  for ([[maybe_unused]] const auto round : state) {
    std::array<std::string, 2> records;
    for (const unsigned threads : {1, 2}) {
      simulation.threads = threads;
      Record record = simulate_alone(simulation);
      seconds[threads - 1] += std::exchange(record.host_seconds, 0);
      records[threads - 1] = to_json(record);
    }
    if (records[0] != records[1]) state.SkipWithError("the records differ");
  }
  state.counters["times_faster_than_one"] = seconds[0] / seconds[1];
}
BENCHMARK(two_threads)->Iterations(3)->UseRealTime()->Unit(benchmark::kSecond);

void whole_delta(benchmark::State& state) {
  const ScratchFolder folder;
  const RunRequest request = exchange_on(512, folder);
  Simulation simulation{load_machine("delta"), load_workload("calls"),
                        load_engine("optimistic-window"), 512};
  simulate_alone(simulation);  // so that the compiler's memory is not counted
  for ([[maybe_unused]] const auto round : state) {
    state.counters["exchange_megabytes"] = peak_megabytes_of([&] { run(request); });
    state.counters["calls_megabytes"] = peak_megabytes_of([&] { simulate_alone(simulation); });
  }
}
BENCHMARK(whole_delta)->Iterations(1)->UseRealTime()->Unit(benchmark::kSecond);

}  // namespace
}  // namespace oldiron
