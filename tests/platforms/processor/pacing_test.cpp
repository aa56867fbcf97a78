// Running ahead against lockstep, and several host threads against one. Whole records must agree.

#include <fmt/format.h>

#include <cstdlib>
#include <random>

#include "include/oldiron/compiler.hpp"
#include "tests/support/guests.hpp"

namespace oldiron {
namespace {

using test::Words;

// All but what is meant to differ.
std::string timing_of(Record record) {
  record.host_seconds = 0;
  record.settings.erase("quantum");
  return to_json(record);
}

void expect_as_in_lockstep(RunRequest request) {
  SCOPED_TRACE(fmt::format("{} {} on {} {}", request.executable.filename().string(),
                           fmt::join(request.arguments, " "), request.procs, request.machine.name));
  const RunResult ahead = run(request);
  request.machine.settings.set("quantum", "0");
  const RunResult lockstep = run(request);
  ASSERT_EQ(ahead.record.diagnosis, "");
  ASSERT_NE(ahead.record.exit_status, 2) << ahead.console_output;
  EXPECT_EQ(ahead.console_output, lockstep.console_output);
  EXPECT_EQ(timing_of(ahead.record), timing_of(lockstep.record));
}

class SharedMemory : public testing::TestWithParam<std::string> {
 protected:
  RunRequest request_for(const std::filesystem::path& source) const {
    RunRequest request{.machine = load_machine(GetParam()),
                       .executable = folder_ / source.stem().string(),
                       .max_seconds = 100,
                       .console_input = ""};
    compile_guest(request.machine, source, request.executable);
    return request;
  }

  ScratchFolder folder_;
};

TEST_P(SharedMemory, BarriersLocksAndHandOffsTakeTheTimeOfLockstep) {
  const std::vector<std::pair<std::string, Words>> programs{
      {"tests/guests/synchronization.c", {"barrier", "lock", "hand-off"}},
      {"workloads/labs/locks.c", {"tas", "ttas", "mcs"}},
      {"workloads/labs/barriers.c", {"central", "dissemination"}},
      {"workloads/labs/sharing.c", {"separate", "broadcast", "migratory"}},
      {"workloads/labs/dice.c", {""}}};
  for (const auto& [source, methods] : programs) {
    RunRequest request = request_for(resource(source));
    for (const std::string& method : methods) {
      request.arguments = {method};
      for (const unsigned procs : {2, 8, 30}) {
        request.procs = procs;
        expect_as_in_lockstep(request);
      }
    }
  }
}

TEST_P(SharedMemory, EnginesTakeTheTimeOfLockstep) {
  const Words engines{"dai",    "deadlock-recovery", "null-message", "time-warp",
                      "window", "self-scheduled"};
  for (const std::string& engine : engines) {
    for (const unsigned procs : {2, 13, 30}) {
      SCOPED_TRACE(fmt::format("{} on {}", engine, procs));
      Simulation simulation = test::simulation_of(GetParam(), "queueing", engine, procs,
                                                  {"queueing.stop=12", "queueing.lookahead=1"});
      const Record ahead = simulate_alone(simulation);
      simulation.set("quantum", "0");
      ASSERT_TRUE(ahead.finished()) << ahead.diagnosis;
      EXPECT_EQ(timing_of(ahead), timing_of(simulate_alone(simulation)));
    }
  }
}

TEST_P(SharedMemory, RacesComeOutAsInLockstep) {
  const RunRequest plain = request_for(resource("tests/guests/races.c"));
  const char* wanted = std::getenv("OLDIRON_RACES");
  std::mt19937 random(1);
  const auto one_of = [&](const Words& choices) { return choices[random() % choices.size()]; };
  for (int seed = 0; seed < (wanted == nullptr ? 40 : std::atoi(wanted)) && !HasFailure(); ++seed) {
    Words settings{"quantum=" + one_of({"1ms", "1ms", "10us"}), "os.time_slice=1ms"};
    if (GetParam() == "symmetry") {
      settings.insert(
          settings.end(),
          {"cache.protocol=" +
               one_of({"symmetry", "msi", "mesi", "moesi", "dragon", "write-through"}),
           "cache.size=" + one_of({"2KiB", "64KiB"}), "cache.ways=" + one_of({"1", "2", "2", "4"}),
           "cache.line=" + one_of({"8", "16", "64"}),
           "cache.replacement=" + one_of({"lru", "lru", "fifo", "random"}),
           "bus.arbitration=" + one_of({"1", "2"})});
    } else {
      settings.insert(
          settings.end(),
          {"switch.retry=" + one_of({"0", "1us"}), "switch.message=" + one_of({"0", "6"}),
           "memory.occupancy=" + one_of({"0", "100"}),
           "memory.placement=" + one_of({"first-touch", "interleaved"})});
    }
    SCOPED_TRACE(fmt::to_string(fmt::join(settings, " ")));
    RunRequest request = plain;
    for (const std::string& setting : settings) request.machine.settings.assign(setting);
    request.procs = 1 + random() % 8;
    request.arguments = {std::to_string(seed), std::to_string(request.procs + random() % 2 * 2)};
    expect_as_in_lockstep(request);
  }
}

INSTANTIATE_TEST_SUITE_P(Machines, SharedMemory, testing::Values("symmetry", "butterfly"));

TEST(HostThreads, ChangeNoRecordOfAnEngine) {
  for (Simulation simulation :
       {test::simulation_of("delta", "calls", "optimistic-window", 32, {"calls.count=5000"}),
        test::simulation_of("ipsc860", "phold", "time-warp", 8, {"phold.stop=3000"})}) {
    const Record alone = simulate_alone(simulation);
    ASSERT_TRUE(alone.finished()) << alone.diagnosis;
    for (const unsigned threads : {2, 5}) {
      simulation.threads = threads;
      EXPECT_EQ(timing_of(simulate_alone(simulation)), timing_of(alone)) << threads;
    }
  }
}

TEST(HostThreads, ChangeNothingWhereMessagesLandInMemoryThatIsInUse) {
  const ScratchFolder folder;
  RunRequest request{.machine = load_machine("delta"),
                     .procs = 16,
                     .executable = folder / "busy",
                     .console_input = ""};
  compile_guest(request.machine, resource("tests/guests/busy_nodes.c"), request.executable);
  for (const char* ending : {"exit", "fault"}) {
    request.arguments = {ending};
    request.threads = 1;
    const RunResult alone = run(request);
    request.threads = 3;
    const RunResult together = run(request);
    EXPECT_EQ(alone.record.ending, ending);
    EXPECT_EQ(together.console_output, alone.console_output);
    EXPECT_EQ(timing_of(together.record), timing_of(alone.record));
  }
}

}  // namespace
}  // namespace oldiron
