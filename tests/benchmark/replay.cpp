// A replay's speed beside that of counting the trace's words.

#include "library/replay/replay.hpp"

#include <benchmark/benchmark.h>

#include "base/data_folder.hpp"
#include "base/files.hpp"
#include "tests/benchmark/measure.hpp"

namespace oldiron {
namespace {

// Dinero IV's own example, over and over.
void ten_million_references(benchmark::State& state) {
  const std::filesystem::path example = data_folder() / "traces/dinero/mm.32.din.xz";
  if (!exists(example)) {
    state.SkipWithError("OLDIRON_DATA has no traces/dinero/mm.32.din.xz");
    return;
  }
  const ScratchFolder folder;
  const std::string trace = folder / "long.din";
  run_command(
      {"sh", "-c", R"(while xz -dc "$0"; do :; done | head -n 10000000 >"$1")", example, trace},
      Output::capture);
  const replay::Replay request{
      .machine = load_machine("symmetry"), .files = {trace}, .format = replay::Format::din};
  double ours = 0;
  double peers = 0;
  Record record;
  for ([[maybe_unused]] const auto round : state) {
    ours += seconds_of([&] { record = replay::run(request); });
    peers +=
        seconds_of([&] { run_command({"env", "LC_ALL=C", "wc", "-w", trace}, Output::capture); });
  }
  if (record.counters["cache.reads"] + record.counters["cache.writes"] != 10'000'000) {
    state.SkipWithError("references are missing");
  }
  state.counters["times_wc"] = ours / peers;
}
BENCHMARK(ten_million_references)->Iterations(3)->UseRealTime()->Unit(benchmark::kSecond);

}  // namespace
}  // namespace oldiron
