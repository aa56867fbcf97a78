#include <fmt/format.h>

#include <numeric>

#include "experiments/study/confidence.hpp"
#include "experiments/study/plan.hpp"
#include "tests/support/sweep_folder.hpp"

namespace oldiron {
namespace {

using testing::HasSubstr;
using testing::IsSupersetOf;
using testing::Not;
using Sweep = test::SweepFolder;

TEST(ConfidenceInterval, IsStudentsForFewSamples) {
  // The table's t for two degrees of freedom is 4.303.
  const study::Interval found = study::confidence_interval({1, 2, 3}).value_or(study::Interval{});
  EXPECT_NEAR(found.high, 2 + 4.303 / std::sqrt(3), 1e-3);
  EXPECT_NEAR(found.low, 2 - 4.303 / std::sqrt(3), 1e-3);
  EXPECT_FALSE(study::confidence_interval({1}));
}

TEST_F(Sweep, AxesMultiplyAndEachHasItsColumn) {
  write_sweep("grid",
              "[axes]\nprocs = [1, 4]\nprogram.work = [8000000]\ncpu.clock = ['10MHz', '20MHz']\n");
  const CommandResult result = oldiron({"sweep", "grid.toml", "--out", "out"});
  ASSERT_EQ(result.status, 0) << result.output;
  const auto points = rows("out/grid/points.csv");
  ASSERT_EQ(points.size(), 4);
  for (const CsvTable::Row& row : points) {
    const double hertz = row.text("cpu.clock") == "10MHz" ? 1e7 : 2e7;
    const double seconds = row.number("program.work") / row.number("procs") / hertz;
    EXPECT_NEAR(row.number("seconds"), seconds, seconds / 100);
    EXPECT_NEAR(row.number("speedup"), row.number("procs"), 0.04);
    EXPECT_TRUE(exists(folder_ / "out/records" / (row.text("record") + ".json")));
  }
}

TEST_F(Sweep, MeansHaveTheConfidenceIntervalOfWhatAProgramPrints) {
  write_sweep("seeded", "seeds = [1, 2, 3]\nmeasure = 'noise'\naxes.program.work = [1]\n");
  ASSERT_EQ(oldiron({"sweep", "seeded.toml", "--out", "out"}).status, 0);
  double sum = 0;
  double squares = 0;
  for (const CsvTable::Row& row : rows("out/seeded/points.csv")) {
    sum += row.number("noise");
    squares += row.number("noise") * row.number("noise");
  }
  const double half = 4.303 * std::sqrt((squares - sum * sum / 3) / 2 / 3);
  const CsvTable::Row mean = rows("out/seeded/means.csv").at(0);
  EXPECT_GT(half, 1);
  EXPECT_NEAR(mean.number("mean"), sum / 3, 1e-3);
  EXPECT_NEAR(mean.number("ci95_high"), sum / 3 + half, half / 1000);
  EXPECT_THAT(read_text(folder_ / "out/seeded/plot.gp"),
              HasSubstr(mean.text("ci95_high").substr(0, 5)));
}

TEST_F(Sweep, AWorkloadsPointIsWhatSimulateGives) {
  write_file(folder_ / "q.toml",
             "workload = 'queueing'\nprocs = 3\nsettings.queueing.stop = 50\n"
             "[axes]\nengine = ['dai']\nqueueing.lookahead = [2]\n");
  ASSERT_EQ(oldiron({"sweep", "q.toml", "--out", "out", "--json", "all.json"}).status, 0);
  Record swept = records_from_json(read_bytes(folder_ / "all.json")).at(0);
  Record alone =
      simulate(test::queueing_under("dai", 3, {"queueing.stop=50", "queueing.lookahead=2"}));
  swept.host_seconds = alone.host_seconds = 0;
  EXPECT_EQ(to_json(swept), to_json(alone));
}

TEST_F(Sweep, PublishedPointsAreOverlaidAndScored) {
  write_sweep("sixth",
              "published = 'paper.csv'\nsettings.program.work = 8000000\naxes.procs = [2, 4]\n");
  write_file(folder_ / "paper.csv", "Table 3\nProcs;Value;Tolerance\n2;1,9;10\n4;3,0;10\n8;5,5;\n");
  const CommandResult result = oldiron({"sweep", "sixth.toml", "--out", "out"});
  ASSERT_EQ(result.status, 0) << result.output;
  const auto scores = rows("out/scorecard.csv");
  ASSERT_EQ(scores.size(), 2);
  EXPECT_EQ(scores[0].text("holds"), "true");
  EXPECT_EQ(scores[1].text("holds"), "false");
  EXPECT_NEAR(scores[1].number("error_percent"), 100 * (4 / 3.0 - 1), 1);
  EXPECT_THAT(read_text(folder_ / "out/sixth/plot.gp"), HasSubstr("\n8 5.5\n"));
}

TEST_F(Sweep, FailingPointsAreReportedAndStopNoOther) {
  write_sweep("mixed",
              "max_time = '0.2s'\naxes.program.work = ['crash', 'quit', 'forever', 100]\n");
  const CommandResult result = oldiron({"sweep", "mixed.toml", "--out", "out", "--jobs", "1"});
  EXPECT_EQ(result.status, 1);
  EXPECT_THAT(result.output, HasSubstr("[crash]: seed 1: processor 0"));
  EXPECT_THAT(result.output, HasSubstr("exit status is 3, after 'no such mode'"));
  const auto points = rows("out/mixed/points.csv");
  EXPECT_EQ(points.at(0).cells.at("seconds"), "");
  EXPECT_EQ(points.at(2).text("cut_off"), "true");
  EXPECT_EQ(points.at(3).text("verified"), "true");
  EXPECT_THAT(read_text(folder_ / "out/index.html"), HasSubstr("no such mode"));
}

TEST_F(Sweep, KilledOrInterruptedAndResumedItEqualsAnUnbrokenOne) {
  write_sweep("slow", "seeds = [1, 2, 3, 4, 5, 6]\naxes.program.work = ['long']\n");
  ASSERT_EQ(oldiron({"sweep", "slow.toml", "--out", "whole"}).status, 0);
  for (const auto& [signal, status] : {std::pair{"KILL", 137}, {"INT", 130}}) {
    EXPECT_EQ(script(fmt::format("TMPDIR=$PWD oldiron sweep slow.toml --out {0} --jobs 1 &\n"
                                 "await 'ls {0}/records/*.json'; kill -{0} $!; wait $!",
                                 signal))
                  .status,
              status);
    const auto early = records(signal);
    EXPECT_LT(early.size(), 6);
    EXPECT_THAT(oldiron({"sweep", "slow.toml", "--out", signal}).output,
                HasSubstr(fmt::format("6/6 runs ({} kept)", early.size())));
    EXPECT_THAT(records(signal), IsSupersetOf(early));
    expect_same_results("whole", signal, "slow");
  }
}

TEST_F(Sweep, ARunWhoseProcessIsKilledIsReportedAndLeavesNoRecord) {
  write_sweep("two", "axes.program.work = [1, 'forever', 2]\n");
  const CommandResult result = script(
      "oldiron sweep two.toml --out out --jobs 1 &\n"
      "await 'ls out/records/*.json'\n"
      "await 'test $(ls out/records | wc -l) = 2 || { for run in $(</proc/$!/task/$!/children); do "
      "(($(cut -d\" \" -f14 /proc/$(tr -d \" \" </proc/$run/task/$run/children)/stat) > 20)) && "
      "kill -9 $run; done; false; }'\n"
      "wait $!");
  EXPECT_EQ(result.status, 1);
  EXPECT_THAT(result.output, HasSubstr("[forever]: seed 1: a run's process was stopped: Killed"));
  EXPECT_EQ(records("out").size(), 2);
}

TEST_F(Sweep, AFullDiskStopsItAndADamagedRecordIsMadeAgain) {
  write_sweep("s", "axes.program.work = [1, 2]\n");
  ASSERT_EQ(oldiron({"sweep", "s.toml", "--out", "out"}).status, 0);
  const auto before = records("out", false);
  const std::filesystem::path file = folder_ / "out/records" / before.begin()->first;
  remove(file);
  create_symlink("/dev/full", file);
  EXPECT_THAT(test::error_of([&] { write_file(file, "x"); }), HasSubstr("No space left"));
  const CommandResult full = oldiron({"sweep", "s.toml", "--out", "out"});
  EXPECT_EQ(full.status, 2);
  EXPECT_THAT(full.output, HasSubstr("No space left on device"));
  remove(file);
  write_file(file, before.begin()->second.substr(0, 500));
  EXPECT_THAT(oldiron({"sweep", "s.toml", "--out", "out"}).output, HasSubstr("(1 kept)"));
  EXPECT_EQ(records("out", false), before);
}

TEST_F(Sweep, OnlyWhatAChangeAffectsIsRunAgain) {
  write_file(folder_ / "spin.c", std::string("#include \"size.h\"\n") + program);
  write_file(folder_ / "size.h", "int size = 1;\n");
  write_file(folder_ / "data.txt", "one");
  const auto run_with = [&](const char* values) {
    write_sweep("s", fmt::format("files = ['data.txt']\naxes.program.work = [{}]\n", values));
    return oldiron({"sweep", "s.toml", "--out", "out"}).output;
  };
  run_with("1");
  EXPECT_THAT(run_with("1, 2"), HasSubstr("2/2 runs (1 kept)"));
  for (const char* input : {"size.h", "data.txt"}) {
    write_file(folder_ / input, "int size = 2;\n");
    EXPECT_THAT(run_with("1"), HasSubstr("1/1 runs,")) << input;
  }
}

TEST_F(Sweep, TwoInOneFolderLeaveBothWhole) {
  write_sweep("a", "axes.program.work = [1, 2, 3, 4]\n");
  write_sweep("b", "axes.program.work = [3, 4, 5, 6]\n");
  const CommandResult result = script(
      "oldiron sweep a.toml --out both & a=$!\noldiron sweep b.toml --out both & wait $! && wait "
      "$a");
  ASSERT_EQ(result.status, 0) << result.output;
  for (const std::string name : {"a", "b"}) {
    oldiron({"sweep", name + ".toml", "--out", "apart"});
    for (const char* file : {"points.csv", "index.html", "plot.svg"}) {
      EXPECT_EQ(read_bytes(folder_ / "both" / name / file),
                read_bytes(folder_ / "apart" / name / file));
    }
  }
  EXPECT_EQ(records("both", false), records("apart", false));
  EXPECT_EQ(records("both").size(), 6);
}

TEST_F(Sweep, UsersTextStaysText) {
  write_sweep("t",
              "title = '<script>x</script>'\naxis_label = '`touch ran` @x'\n"
              "[axes]\nprogram.work = ['=1+1', '`touch ran`']\nprogram.other = ['<b>\"x']\n");
  write_file(folder_ / "t.toml", "flags = ['-DOTHER={other}']\n" + read_bytes(folder_ / "t.toml"));
  const CommandResult result = oldiron({"sweep", "t.toml", "--out", "out"});
  ASSERT_EQ(result.status, 0) << result.output;
  EXPECT_FALSE(exists(folder_ / "out/t/ran"));
  EXPECT_THAT(read_text(folder_ / "out/index.html"),
              Not(testing::ContainsRegex("<script>x|<b>\"x")));
  EXPECT_THAT(read_text(folder_ / "out/t/points.csv"), Not(testing::ContainsRegex(",\"?=1")));
}

TEST_F(Sweep, MistakesAndExcessAreRefusedBeforeAnythingRuns) {
  std::vector<int> many(101);
  std::iota(many.begin(), many.end(), 1);
  const std::string list = fmt::format("[{}]\n", fmt::join(many, ","));
  const std::vector<std::pair<std::string, std::string>> mistakes{
      {"axes.procs = [1]\n", "{work} has no value"},
      {"axes.program.wrok = [1]\n", "did you mean 'program.work'"},
      {"axes.program.work = 1\n", "m.toml:3: 'program.work' must be a list"},
      {"axes.seed = [1]\n", "list them in 'seeds'"},
      {"stdin = 'none'\naxes.program.work = [1]\n", "m.toml:3: there is no file"},
      {"flags = ['-fplugin=x']\naxes.program.work = [1]\n", "cannot be among the flags"},
      {"[axes]\nprogram.work = " + list + "cache.ways = " + list,
       "'cache.ways' the sweep is too large"},
      {"seeds = " + list + "[axes]\nprogram.work = " + list + "procs = [1,2,3,4,5,6,7,8,9,10]\n",
       "the limit is 100000"}};
  for (const auto& [text, message] : mistakes) {
    write_sweep("m", text);
    const CommandResult result = oldiron({"sweep", "m.toml", "--out", "out"});
    EXPECT_EQ(result.status, 2);
    EXPECT_THAT(result.output, HasSubstr(message));
  }
  EXPECT_FALSE(exists(folder_ / "out"));
}

TEST(ExampleSweeps, CanBePlanned) {
  int planned = 0;
  for (const auto& entry : std::filesystem::directory_iterator(resource("studies/examples"))) {
    if (entry.path().extension() != ".toml") continue;
    EXPECT_GT(study::plan(study::load_study(entry.path()), {}).points.size(), 1);
    ++planned;
  }
  EXPECT_GE(planned, 2);
}

}  // namespace
}  // namespace oldiron
