#include "include/oldiron/rerun.hpp"

#include <random>

#include "base/text.hpp"
#include "experiments/study/plan.hpp"
#include "library/rerun/difference.hpp"
#include "library/rerun/kept_input.hpp"
#include "tests/support/sweep_folder.hpp"

namespace oldiron {
namespace {

using test::error_of;
using testing::HasSubstr;

class Rerun : public test::SweepFolder {
 protected:
  // With nothing of the first run left but its record. Returns what the second printed.
  std::string expect_the_same_again(const std::string& record_file = "record.json") const {
    const ScratchFolder elsewhere;
    const std::string text = read_bytes(folder_ / record_file);
    write_file(elsewhere / "old.json", text);
    remove_all(folder_);
    make_folder(folder_);
    const CommandResult result =
        test::command({"rerun", "old.json", "--json", "new.json"}, elsewhere.path());
    EXPECT_EQ(result.status, 0) << result.output;
    Record before = record_from_json(text);
    Record now = record_from_json(read_bytes(elsewhere / "new.json"));
    before.host_seconds = now.host_seconds = 0;
    EXPECT_EQ(to_json(now), to_json(before));
    return result.output;
  }
};

TEST_F(Rerun, AProgramHasItsHeadersFilesInputAndMachine) {
  make_folder(folder_ / "source");
  write_file(folder_ / "common.h", "#define BASE 100 /* é */\n");
  write_file(folder_ / "source/sum.c", R"(#include <stdio.h>
#include "../common.h"
int main(void) {
  int typed = 0, stored = 0;
  if (scanf("%d", &typed) + fscanf(fopen("n.txt", "r"), "%d", &stored) != 2) return 1;
  fputs("0", fopen("n.txt", "w"));
  printf("sum %d\n", BASE + typed + stored);
})");
  write_file(folder_ / "n.txt", "20");
  write_file(folder_ / "mine.toml", "base = 'butterfly'\ncpu.clock = '20MHz'\n");
  script("echo 3 | oldiron run source/sum.c --machine mine.toml --procs 2 --json record.json");
  EXPECT_THAT(expect_the_same_again(), HasSubstr("sum 123"));
}

TEST_F(Rerun, AnExecutableThatWasCutOff) {
  oldiron({"cc", "spin.c", "-o", "spin"});
  oldiron({"run", "spin", "--max-time", "20ms", "--json", "record.json", "--", "forever"});
  expect_the_same_again();
}

TEST_F(Rerun, APointOfASweep) {
  write_sweep("s", "flags = ['-O1']\nsettings.program.work = 500\naxes.procs = [3]\n");
  oldiron({"sweep", "s.toml", "--out", "out"});
  expect_the_same_again("out/records/" + rows("out/s/points.csv").at(0).text("record") + ".json");
}

TEST_F(Rerun, ASimulationHasItsNetlist) {
  write_file(folder_ / "and.bench", "INPUT(a)\nINPUT(b)\nOUTPUT(c)\nc = AND(a, b)\n");
  oldiron({"simulate", "logic", "--engine", "sequential", "--set", "logic.circuit=and.bench",
           "--json", "record.json"});
  expect_the_same_again();
}

TEST_F(Rerun, AReplayHasItsTrace) {
  write_file(folder_ / "t.din", "0 100\n1 200\n0 100\n");
  oldiron({"replay", "t.din", "--format", "din", "--timed", "--json", "record.json"});
  expect_the_same_again();
  write_file(folder_ / "m.csv", "time_ns,source,destination,bytes\n0,0,3,64\n");
  oldiron({"replay", "m.csv", "--format", "messages", "--procs", "4", "--json", "record.json"});
  expect_the_same_again();
}

TEST_F(Rerun, ALargeInputIsFoundByNameAndChecked) {
  std::string trace;
  while (trace.size() <= largest_kept_input) trace += "0 r 1000\n";
  write_file(folder_ / "large", trace);
  oldiron({"replay", "large", "--json", "record.json"});
  const Record record = record_from_json(read_bytes(folder_ / "record.json"));
  EXPECT_EQ(difference(record, rerun(record, folder_)), "");
  EXPECT_THAT(error_of([&] { rerun(record); }), HasSubstr("does not hold 'large'"));
  trace[trace.size() / 2 / 9 * 9 + 2] = 'w';
  write_file(folder_ / "large", trace);
  EXPECT_THAT(error_of([&] { rerun(record, folder_); }), HasSubstr("no longer the file"));
}

TEST_F(Rerun, ARecordThatWasAlteredIsFoundOut) {
  oldiron({"run", "spin.c", "--json", "record.json", "--", "1"});
  const std::string text = read_bytes(folder_ / "record.json");
  const std::vector<std::array<std::string, 3>> changes{
      {"\"16MHz\"", "\"17MHz\"", "differs from its record: seconds was"},
      {"noise = 0", "noise = 1", "copy of 'spin.c' is damaged"},
      {R"("name": "spin.c")", R"("name": "../spin.c")", "cannot be called"},
      {R"("base":)", R"("options": ["-wrapper", "touch"], "base":)", "cannot be among the flags"},
      {R"("format": 1)", R"("format": 2)", "needs a newer oldiron"},
      {R"("arguments":)", "\"x\":" + std::string(100, '['), "nested beyond the limit of 64"}};
  for (const auto& [from, to, message] : changes) {
    write_file(folder_ / "altered.json", replace_all(text, from, to));
    const CommandResult result = oldiron({"rerun", "altered.json"});
    EXPECT_NE(result.status, 0);
    EXPECT_THAT(result.output, HasSubstr(message));
  }
}

class OlderRecord : public Rerun {
 protected:
  // As a release with another timing model would have written it.
  Record aged(const std::string& file = "record.json") const {
    Record record = record_from_json(read_bytes(folder_ / file));
    record.version = "";
    record.seconds *= 1.01;
    return record;
  }

  void expect_verdict(const Record& record, int status, const std::string& words) const {
    write_file(folder_ / "older.json", to_json(record));
    const CommandResult result = oldiron({"rerun", "older.json"});
    EXPECT_EQ(result.status, status) << result.output;
    EXPECT_THAT(result.output, HasSubstr(words));
  }

  static Record reporting(Record record, const std::string& name, Value value) {
    if (record.simulation) record.simulation->result.at(name) = std::move(value);
    return record;
  }
};

TEST_F(OlderRecord, MayDifferInTimeOnlyIfOldironOrTheCompilerHasChanged) {
  oldiron({"run", "spin.c", "--procs", "2", "--json", "record.json", "--", "100"});
  const Record made = record_from_json(read_bytes(folder_ / "record.json"));
  EXPECT_EQ("oldiron " + made.version + "\n", oldiron({"--version"}).output);
  const std::string gcc =
      run_command({"i686-linux-gnu-gcc", "-dumpfullversion"}, Output::capture).output;
  EXPECT_THAT(made.guest_compiler, HasSubstr(trim(gcc)));

  Record record = aged();
  expect_verdict(record, 0, "The timing model has changed between oldiron 0.1.0");
  record.version = made.version;
  expect_verdict(record, 1, "differs from its record: seconds was");
  record.guest_compiler = "GCC 11";
  expect_verdict(record, 0, "The guest compiler has changed from 'GCC 11'");
  record.exit_status = 3;
  expect_verdict(record, 1, "exit_status was 3, and is 0");
  record = made;
  record.version = "";
  expect_verdict(record, 0, "The run agrees with its record.");
}

TEST_F(OlderRecord, MustAgreeInWhatTheModelReportsButNotInWhatTheEngineCounts) {
  oldiron({"simulate", resource("workloads/user/examples/airports.cpp"), "--engine", "time-warp",
           "--procs", "2", "--set", "model.stop=300", "--json", "record.json"});
  Record record = reporting(aged(), "gvt_rounds", std::int64_t{-1});
  expect_verdict(record, 0, "the results agree");
  for (const std::string name : {"digest", "events", "minutes_circling"}) {
    expect_verdict(reporting(record, name, std::int64_t{-1}), 1, "the result " + name + " was -1");
  }
  // With the same times, nothing excuses it.
  record.seconds = record_from_json(read_bytes(folder_ / "record.json")).seconds;
  expect_verdict(record, 1, "the result gvt_rounds was -1");
}

TEST_F(OlderRecord, MustAgreeInWhatAProgramPrintsUnlessThatDependsOnTheClocks) {
  write_file(folder_ / "spin.c", R"(#include <stdio.h>
#include <usclkc.h>
int main(void) {
  usclk_init();
  printf("sum = 42\nall is well \xff\n");
  printf("took = %u\n", (unsigned)getusclk());
})");
  write_sweep("s", "settings.program.work = 1\naxes.procs = [1]\n");
  oldiron({"sweep", "s.toml", "--out", "out"});
  Record record = aged("out/records/" + rows("out/s/points.csv").at(0).text("record") + ".json");
  record = reporting(record, "took", std::int64_t{1});
  record.output = replace_all(record.output, "took = ", "took = 1");
  expect_verdict(record, 0, "the results agree");
  expect_verdict(reporting(record, "sum", std::int64_t{41}), 1, "the result sum was 41");
  record.output = replace_all(record.output, "well", "lost");
  expect_verdict(record, 1, "output line 2 was 'all is lost");
}

TEST_F(OlderRecord, ThatWasCutOffHasNoResults) {
  oldiron({"run", "spin.c", "--max-time", "20ms", "--json", "record.json", "--", "forever"});
  Record record = aged();
  expect_verdict(record, 0, "has no results to check");
  record.ending = "exit";
  expect_verdict(record, 1, "ending was exit, and is max-time");
}

TEST_F(OlderRecord, OfAReplayMustAgreeInEveryCountUnlessItIsTimed) {
  write_file(folder_ / "t.din", "0 100\n1 200\n0 100\n");
  oldiron({"replay", "t.din", "--format", "din", "--json", "record.json"});
  Record record = aged();
  ++record.counters.at("cache.read_misses");
  expect_verdict(record, 1, "cache.read_misses was");
  oldiron({"replay", "t.din", "--format", "din", "--timed", "--json", "record.json"});
  record = aged();
  ++record.counters.at("cache.read_misses");
  expect_verdict(record, 0, "the results agree");
  ++record.counters.at("cache.reads");
  expect_verdict(record, 1, "cache.reads was");
}

TEST(KeptInputs, AreWhatWasPutIn) {
  std::mt19937 random(1);
  for (std::string bytes; bytes.size() < 40; bytes += static_cast<char>(random())) {
    EXPECT_EQ(contents_of(keep_bytes(role::file, "f", bytes)), bytes);
  }
}

// The files of tests/formats are as releases wrote them, and are never changed.
TEST(Format1, RecordsOpenWholeAndRunAgain) {
  for (const char* name : {"simulation.json", "program.json", "with-origin.json"}) {
    const std::filesystem::path file = resource("tests/formats/1") / name;
    const Record record = record_from_json(read_bytes(file));
    EXPECT_EQ(to_json(record), read_bytes(file));
    const auto [again, agrees, verdict] = rerun_and_check(record, file.parent_path());
    EXPECT_TRUE(agrees) << verdict;
    EXPECT_EQ(again.machine, record.machine);
    EXPECT_EQ(again.exit_status, record.exit_status);
    EXPECT_THAT(again.settings, testing::IsSupersetOf(record.settings));
    EXPECT_NEAR(again.seconds, record.seconds, record.seconds / 4);  // the model has changed since
  }
}

TEST(Format1, StudiesAndSweepsKeepTheirPoints) {
  const auto names = [](const char* file) {
    std::vector<std::string> all;
    for (const study::Point& point :
         study::plan(study::load_study(resource("tests/formats/1") / file), {}).points) {
      all.push_back(point.name());
    }
    return all;
  };
  EXPECT_THAT(names("study.toml"), testing::ElementsAre("grain.dai[0]", "grain.dai[4000]"));
  EXPECT_THAT(names("sweep.toml"), testing::ElementsAre("plot.mesi[1]", "plot.mesi[2]",
                                                        "plot.dragon[1]", "plot.dragon[2]"));
}

TEST(RerunOfMessages, CountsTheirBytesAmongTheResults) {
  const ScratchFolder folder;
  write_file(folder / "sent.csv", "time_ns,source,destination,bytes\n0,0,1,8\n");
  const CommandResult replayed = test::command(
      {"replay", "sent.csv", "--format", "messages", "--procs", "2", "--json", "made.json"},
      folder.path());
  ASSERT_EQ(replayed.status, 0) << replayed.output;
  const Record before = record_from_json(read_text(folder / "made.json"));
  Record now = before;
  now.counters.at("messages.bytes") = 9;
  EXPECT_EQ(runs::result_difference(before, now, [&] { return now; }),
            "messages.bytes was 8, and is 9");
}

}  // namespace
}  // namespace oldiron
