#include <fmt/format.h>

#include <sstream>

#include "base/text.hpp"
#include "include/oldiron/observe.hpp"
#include "tests/support/guests.hpp"

namespace oldiron {
namespace {

using testing::ContainsRegex;
using testing::HasSubstr;
using testing::Not;

// `tallies`, `*bins` and main's `marks` are falsely shared, `total` truly, and `apart` not at all.
constexpr const char* sharing_source = R"(#include <oldiron.h>
#include <parallel/microtask.h>
#include <parallel/parallel.h>
struct tally { volatile int hits; } tallies[4] __attribute__((aligned(16)));
struct { volatile int hits; char padding[12]; } apart[4] __attribute__((aligned(16)));
volatile int total[4] __attribute__((aligned(16)));
volatile int* bins;
__attribute__((noinline)) void count(int me) {
  for (int i = 0; i < 300; ++i) tallies[me].hits++;
}
void work(volatile int* marks) {
  int me = m_get_myid();
  count(me);
  m_sync();
  for (int i = 0; i < 200; ++i) bins[me]++;
  m_sync();
  for (int i = 0; i < 200; ++i) marks[me]++;
  m_sync();
  for (int i = 0; i < 200; ++i) total[0]++;
  for (int i = 0; i < 200; ++i) apart[me].hits++;
  oldiron_spin(5000);
}
int main(void) {
  volatile int marks[4] __attribute__((aligned(16))) = {0};
  bins = shmalloc(4 * sizeof *bins);
  m_set_procs(cpus_online());
  m_fork(m_sync);
  oldiron_begin_timing();
  m_fork(work, marks);
  oldiron_end_timing();
}
)";

struct Observed {
  Record record;
  std::string profile;
  std::string callgrind;
};

Observed observed(const test::Guest& guest, const test::Guest::Options& options) {
  RunRequest request = guest.request(options);
  const Observation observation{.profile_file = guest.folder() / "profile",
                                .callgrind_file = guest.folder() / "callgrind",
                                .references_file = guest.folder() / "references"};
  observe(request, observation);
  const Record record = run(request).record;
  return {record, read_bytes(observation.profile_file), read_bytes(observation.callgrind_file)};
}

// What the profile says of the cache line that holds `name`.
std::string paragraph_of(const std::string& profile, const std::string& name) {
  const std::size_t found = profile.find("\n    " + name);
  if (found == std::string::npos) return "";
  const std::size_t start = profile.rfind("\n\n", found);
  return profile.substr(start, profile.find("\n\n", found) - start);
}

std::string timing_of(Record record) {
  record.host_seconds = 0;
  return to_json(record);
}

TEST(Profile, NamesFalselySharedVariablesWhereverTheyLie) {
  const test::Guest guest("sharing.c", sharing_source);
  const std::string profile = observed(guest, {.procs = 4}).profile;
  for (const char* name : {"tallies[2].hits", "bins[3]", "a local variable of main"}) {
    EXPECT_THAT(paragraph_of(profile, name), HasSubstr("false sharing")) << name << profile;
  }
  EXPECT_THAT(profile, ContainsRegex(R"(tallies\[2\]\.hits +written by 2; read by 2)"));
  EXPECT_THAT(paragraph_of(profile, "total[0]"), HasSubstr("true sharing"));
  EXPECT_THAT(profile, Not(HasSubstr("apart")));
  EXPECT_THAT(profile, HasSubstr("count at sharing.c:9"));
}

TEST(Profile, AddsUpToTheRecordsCounters) {
  const test::Guest guest("sharing.c", sharing_source);
  const Observed run = observed(guest, {.procs = 1, .settings = {"cache.classify=always"}});
  std::istringstream totals(run.callgrind.substr(run.callgrind.rfind("totals:") + 7));
  double time_ns = 0;
  std::uint64_t clocks = 0;
  std::uint64_t instructions = 0;
  std::uint64_t stall_ns = 0;
  std::uint64_t misses = 0;
  totals >> time_ns >> clocks >> instructions >> stall_ns >> misses;
  const Counters& counters = run.record.counters;
  EXPECT_NEAR(time_ns * 1e-9, run.record.seconds, run.record.seconds * 1e-3);
  EXPECT_EQ(clocks, counters.at("cpu.clocks"));
  EXPECT_EQ(instructions, run.record.instructions);
  EXPECT_EQ(misses, counters.at("cache.read_misses") + counters.at("cache.write_misses"));
}

TEST(Profile, CallgrindCountsCalls) {
  const test::Guest guest("sharing.c", sharing_source);
  EXPECT_THAT(observed(guest, {.procs = 4}).callgrind,
              ContainsRegex("cfn=\\([0-9]+\\)( count)?\ncalls=4 8\n13 "));
}

TEST(Profile, ChangesNoTiming) {
  const test::Guest guest("sharing.c", sharing_source);
  for (const test::Guest::Options& options :
       {test::Guest::Options{.procs = 4},
        {.procs = 4, .settings = {"cache.protocol=dragon", "cache.replacement=random"}},
        {.procs = 4, .machine = "butterfly"}}) {
    EXPECT_EQ(timing_of(observed(guest, options).record), timing_of(guest.run(options).record));
  }
}

TEST(Profile, OfASimulatorOnNodesChangesNoTiming) {
  const ScratchFolder folder;
  Simulation simulation =
      test::simulation_of("delta", "phold", "time-warp", 4, {"phold.stop=1000"});
  const Record plain = simulate_alone(simulation);
  simulation.observation.profile_file = folder / "profile";
  EXPECT_EQ(timing_of(simulate_alone(simulation)), timing_of(plain));
  EXPECT_THAT(read_bytes(folder / "profile"), HasSubstr("engine.hpp:"));
}

TEST(RecordedReferences, ReplayWithTheProgramsSharing) {
  const test::Guest guest("sharing.c", sharing_source);
  const Record run = observed(guest, {.procs = 4, .settings = {"cache.classify=always"}}).record;
  const Record replay = record_from_json(
      test::command({"replay", guest.folder() / "references", "--quiet", "--json", "-"}).output);
  EXPECT_EQ(replay.procs, 4);
  EXPECT_EQ(replay.counters.at("cache.writes"), run.counters.at("cache.writes"));
  // The replay's caches start empty.
  const auto sharing = [](const Record& record) {
    return static_cast<double>(record.counters.at("cache.false_sharing_misses"));
  };
  EXPECT_GT(sharing(run), 500);
  EXPECT_NEAR(sharing(replay), sharing(run), 0.02 * sharing(run));
}

TEST(Profile, TheFlagAlonePrintsItAndLeavesTheProgramItsPlace) {
  const test::Guest guest("empty.c", "int main(void) { return 3; }");
  const CommandResult result = test::command({"run", "--profile", guest.executable()});
  EXPECT_EQ(result.status, 3);
  EXPECT_THAT(result.output, HasSubstr("Profile of the whole run"));
}

TEST(Profile, AFileThatCannotBeWrittenIsRefusedBeforeTheRun) {
  const test::Guest guest("hello.c", "#include <stdio.h>\nint main(void) { puts(\"ran\"); }");
  const CommandResult result =
      test::command({"run", guest.executable(), "--callgrind", guest.folder() / "no/such"});
  EXPECT_EQ(result.status, 2);
  EXPECT_THAT(result.output, Not(HasSubstr("ran")));
}

}  // namespace
}  // namespace oldiron
