#include "base/csv.hpp"
#include "experiments/compare/comparison.hpp"
#include "experiments/compare/free_communication.hpp"
#include "experiments/report/tables.hpp"
#include "tests/support/guests.hpp"

namespace oldiron::compare {
namespace {

using testing::HasSubstr;
using testing::Not;

class Compare : public testing::Test {
 protected:
  CommandResult compare(test::Words words) const {
    words.insert(words.begin(), {"compare", "queueing", "--out", "out", "--set", "queueing.lps=64",
                                 "--set", "queueing.stop=150"});
    return test::command(words, folder_.path());
  }
  std::string output(const std::string& name) const { return read_text(folder_ / "out" / name); }

  ScratchFolder folder_;
};

TEST_F(Compare, AMachineFileMayHaveACommaInItsName) {
  write_file(folder_ / "small, slow.toml", "base = \"symmetry\"\n");
  EXPECT_EQ(compare({"--machine", "small, slow.toml", "--engine", "dai", "--procs", "2"}).status,
            0);
}

TEST_F(Compare, AgreesWithSimulateAndDividesTheLoss) {
  ASSERT_EQ(compare({"--machine", "symmetry,delta", "--engine", "dai", "--procs", "4,40"}).status,
            0);
  const CsvTable runs(output("runs.csv"), "runs");
  ASSERT_EQ(runs.rows().size(), 1);
  const CsvTable::Row& row = runs.rows()[0];
  const Record alone =
      simulate(test::queueing_under("dai", 4, {"queueing.lps=64", "queueing.stop=150"}));
  EXPECT_NEAR(row.number("seconds") / alone.seconds, 1, 1e-5);
  EXPECT_LT(row.number("free_sequential_seconds"), row.number("sequential_seconds"));
  EXPECT_NEAR(row.number("speedup") + row.number("machine_loss") + row.number("protocol_loss"), 4,
              1e-4);
  for (const char* part : {"1 to 30", "needs shared memory", "critical-path bound", "<svg"}) {
    EXPECT_THAT(output("index.html"), HasSubstr(part));
  }
}

TEST_F(Compare, ARunThatIsCutOffIsNoFailure) {
  ASSERT_EQ(compare({"--machine", "symmetry", "--engine", "dai", "--procs", "1", "--cutoff", "50",
                     "--set", "queueing.grain=20000"})
                .status,
            0);
  EXPECT_THAT(output("runs.csv"), HasSubstr("symmetry,dai,1,cut off,"));
}

TEST_F(Compare, MistakesAreFoundBeforeAnythingRuns) {
  write_file(folder_ / "m.toml", "base = 'delta'\n[free_communication]\nsettings.nx.prob = 0\n");
  const std::vector<std::pair<test::Words, std::string>> mistakes{
      {{"--engine", "dia"}, "did you mean 'dai'"},
      {{"--procs", "2,x"}, "--procs cannot be 'x'"},
      {{"--cutoff", "-1"}, "--cutoff cannot be"},
      {{"--set", "cache.sise=1"}, "cache.size"},
      {{"--machine", "delta", "--engine", "dai"}, "dai on delta: needs shared memory"},
      {{"--machine", "m.toml"}, "m.toml:3: unknown setting"}};
  for (const auto& [words, message] : mistakes) {
    const CommandResult result = compare(words);
    EXPECT_EQ(result.status, 2);
    EXPECT_THAT(result.output, HasSubstr(message));
  }
  EXPECT_FALSE(std::filesystem::exists(folder_ / "out"));
}

TEST(RunStatus, OnlyAGuestsOwnWordsAreARefusal) {
  const auto status = [](const std::string& ending, const std::string& diagnosis) {
    return status_of({.records = {{.ending = ending, .diagnosis = diagnosis}}});
  };
  EXPECT_EQ(status("fault", "LP 3 is on a cycle with no lookahead"), Status::refused);
  EXPECT_EQ(status("fault", "deadlock: processor 0 spins"), Status::failed);
  EXPECT_EQ(status("fault", "node 2: bad address"), Status::failed);
  EXPECT_EQ(status("exit", ""), Status::failed);
}

TEST(FreeCommunication, TakesNextToNoTimeOnEveryMachine) {
  const test::Words queueing{"queueing.lps=64", "queueing.stop=100"};
  const test::Words calls{"calls.centres=8", "calls.erlangs=500", "calls.count=300",
                          "calls.work=0"};
  const std::vector<std::pair<Simulation, test::Words>> runs{
      {test::simulation_of("symmetry", "queueing", "dai", 4, queueing),
       {"cpu.stall_ns", "cpu.queued_ns"}},
      {test::simulation_of("butterfly", "queueing", "dai", 4, queueing),
       {"cpu.stall_ns", "cpu.queued_ns"}},
      {test::simulation_of("delta", "calls", "appointments", 4, calls), {"cpu.message_ns"}},
      {test::simulation_of("ipsc860", "calls", "appointments", 4, calls), {"cpu.message_ns"}},
      {test::simulation_of("cm2", "logic", "simd-synchronous", 4096, {"logic.vectors=3"}),
       {"array.router_ns"}}};
  for (auto [simulation, counters] : runs) {
    const Record real = simulate_alone(simulation);
    simulation.machine =
        load_free_communication(simulation.machine.name).applied_to(simulation.machine);
    const Record free = simulate_alone(simulation);
    EXPECT_EQ(test::result_of(free, "digest"), test::result_of(real, "digest"));
    for (const std::string& name : counters) {
      EXPECT_LT(free.counters.at(name), real.counters.at(name) / 20) << real.machine << " " << name;
    }
  }
}

TEST(List, SaysWhereEnginesRunAndWhyNotElsewhere) {
  const std::string text = test::command({"list", "combinations"}).output;
  EXPECT_THAT(text,
              testing::ContainsRegex("on symmetry, butterfly: [^\n]*dai[^\n]*needs shared memory"));
  EXPECT_THAT(text, testing::ContainsRegex("on no machine: [^\n]*cannot run queueing"));
}

TEST(PointsCsv, KeepsAResultApartFromAColumnOfItsName) {
  Record record{.seconds = 2, .simulation = Record::Simulation{.result = {{"seconds", 7.0}}}};
  const CsvTable table(report::points_csv({.points = {{.records = {record}}}}), "points");
  EXPECT_EQ(table.rows().at(0).number("seconds"), 2);
  EXPECT_EQ(table.rows().at(0).number("result_seconds"), 7);
}

TEST_F(Compare, AStudyMixesWorkloadsAndShowsAReferenceUnscored) {
  write_file(folder_ / "published.csv", "claim,value\nelsewhere,8\n");
  write_file(folder_ / "study.toml", R"(name = "mixed"
published = "published.csv"
settings = { queueing.lps = 4, queueing.stop = 300, multiprocessor.size = 8, multiprocessor.cycles = 30 }
[[figure]]
id = "f"
axis = "procs"
values = [2, 4]
workload = "queueing"
curve = [{ id = "q", engine = "dai", label = "a label that is far too long to stand beside the plot" },
         { id = "m", engine = "self-scheduled", workload = "multiprocessor" }]
[[claim]]
id = "elsewhere"
text = "elsewhere"
role = "reference"
emulated = "f.m[4]"
cause = "It is from another machine."
)");
  const CommandResult result =
      test::command({"reproduce", "study.toml", "--out", "out"}, folder_.path());
  ASSERT_EQ(result.status, 0) << result.output;
  EXPECT_THAT(output("scorecard.csv"), testing::ContainsRegex("reference,8,[0-9.]+,,\n"));
  const CsvTable points(output("mixed/points.csv"), "points");
  EXPECT_EQ(points.rows().at(0).text("workload"), "queueing");
  EXPECT_EQ(points.rows().at(2).text("workload"), "multiprocessor");
  EXPECT_THAT(output("index.html"), HasSubstr("It is from another machine."));
  EXPECT_THAT(output("mixed/f.gp"), HasSubstr("critical-path bound"));
  EXPECT_THAT(output("mixed/f.gp"), Not(HasSubstr("rmargin")));
}

}  // namespace
}  // namespace oldiron::compare
