// The emulator's speed beside a peer's, and its memory.

#include <benchmark/benchmark.h>

#include "base/child_process.hpp"
#include "base/files.hpp"
#include "include/oldiron/compiler.hpp"
#include "include/oldiron/run.hpp"
#include "include/oldiron/simulate.hpp"
#include "tests/benchmark/measure.hpp"

namespace oldiron {
namespace {

// The same binary, fully timed on one Symmetry processor and untimed under qemu-i386.
void integer_guest(benchmark::State& state, const char* kernel) {
  const ScratchFolder folder;
  const RunRequest request{.machine = load_machine("symmetry"),
                           .executable = folder / "integer",
                           .arguments = {kernel},
                           .console_input = ""};
  compile_guest(request.machine, resource("tests/guests/integer_kernels.c"), request.executable);
  double ours = 0;
  double peers = 0;
  RunResult result;
  CommandResult peer;
  for ([[maybe_unused]] const auto round : state) {
    ours += seconds_of([&] { result = run(request); });
    peers += seconds_of([&] {
      peer = run_command({"qemu-i386", "-cpu", "pentium2", request.executable, kernel},
                         Output::capture);
    });
  }
  if (result.console_output != peer.output) state.SkipWithError("the outputs differ");
  state.counters["times_qemu"] = ours / peers;
  state.counters["guest_mips"] = static_cast<double>(result.record.instructions) *
                                 static_cast<double>(state.iterations()) / ours / 1e6;
}
BENCHMARK_CAPTURE(integer_guest, heap, "heap")
    ->Iterations(3)
    ->UseRealTime()
    ->Unit(benchmark::kSecond);
BENCHMARK_CAPTURE(integer_guest, sort, "sort")
    ->Iterations(3)
    ->UseRealTime()
    ->Unit(benchmark::kSecond);
BENCHMARK_CAPTURE(integer_guest, sieve, "sieve")
    ->Iterations(3)
    ->UseRealTime()
    ->Unit(benchmark::kSecond);
BENCHMARK_CAPTURE(integer_guest, checksum, "checksum")
    ->Iterations(3)
    ->UseRealTime()
    ->Unit(benchmark::kSecond);

// The same work divided among 16 processors, and on one.
void divided_work(benchmark::State& state) {
  const ScratchFolder folder;
  RunRequest request{
      .machine = load_machine("symmetry"), .executable = folder / "work", .console_input = ""};
  compile_guest(request.machine, resource("tests/guests/shared_work.c"), request.executable);
  const auto nanoseconds_an_instruction = [&](unsigned procs) {
    request.procs = procs;
    const Record record = run(request).record;
    return 1e9 * record.host_seconds / static_cast<double>(record.instructions);
  };
  for ([[maybe_unused]] const auto round : state) {
    const double alone = state.counters["ns_on_one"] = nanoseconds_an_instruction(1);
    const double together = state.counters["ns_on_sixteen"] = nanoseconds_an_instruction(16);
    state.counters["times_one_processor"] = together / alone;
  }
}
BENCHMARK(divided_work)->Iterations(1)->UseRealTime()->Unit(benchmark::kSecond);

// The largest network of Lin and Abraham's figures. The peak is that of the emulating process.
void sixteen_processors(benchmark::State& state, const char* engine) {
  Simulation simulation{load_machine("symmetry"), load_workload("queueing"), load_engine(engine),
                        16};
  simulation.set("queueing.topology", "hypercube");
  Simulation warm_up = simulation;  // so that the compiler's memory is not counted
  warm_up.set("queueing.stop", "1");
  simulate_alone(warm_up);
  for ([[maybe_unused]] const auto round : state) {
    state.counters["peak_megabytes"] = peak_megabytes_of([&] { simulate_alone(simulation); });
  }
}
BENCHMARK_CAPTURE(sixteen_processors, dai, "dai")
    ->Iterations(1)
    ->UseRealTime()
    ->Unit(benchmark::kSecond);
BENCHMARK_CAPTURE(sixteen_processors, cnv, "deadlock-recovery")
    ->Iterations(1)
    ->UseRealTime()
    ->Unit(benchmark::kSecond);

}  // namespace
}  // namespace oldiron
