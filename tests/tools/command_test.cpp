#include <nlohmann/json.hpp>

#include "tests/support/guests.hpp"

namespace oldiron {
namespace {

using nlohmann::json;
using test::Words;
using testing::HasSubstr;

class Command : public testing::Test {
 protected:
  Command() {
    write_file(folder_ / "hello.c",
               "#include <stdio.h>\nint main(int n, char** a) { puts(a[n - 1]); return 3; }");
  }

  CommandResult oldiron(const Words& arguments) const {
    return test::command(arguments, folder_.path());
  }

  json record_of(Words arguments) const {
    arguments.insert(arguments.end(), {"--json", "record.json"});
    oldiron(arguments);
    json record = json::parse(read_text(folder_ / "record.json"));
    EXPECT_EQ(record.erase("host_seconds"), 1);
    return record;
  }

  ScratchFolder folder_;
};

TEST_F(Command, RunPassesOutputAndStatusThrough) {
  const CommandResult result = oldiron({"run", "hello.c", "--quiet", "--", "--procs"});
  EXPECT_EQ(result.output, "--procs\n");
  EXPECT_EQ(result.status, 3);
}

TEST_F(Command, CcBuildsInOneStepOrTwo) {
  ASSERT_EQ(oldiron({"cc", "--machine", "symmetry", "-c", "hello.c"}).status, 0);
  ASSERT_EQ(oldiron({"cc", "hello.o", "-o", "hello"}).status, 0);
  EXPECT_THAT(oldiron({"run", "hello", "--", "hi"}).output,
              testing::StartsWith("hi\nhello on symmetry, 1 processor\n"));
}

TEST_F(Command, ListAndDescribeShowWhatThereIs) {
  for (const char* name :
       {"symmetry", "sequential", "deadlock-recovery", "dai", "queueing", "lin-abraham-1993"}) {
    EXPECT_THAT(oldiron({"list"}).output, HasSubstr(name));
    EXPECT_EQ(oldiron({"describe", name}).status, 0);
  }
  EXPECT_THAT(oldiron({"list", "engines"}).output, testing::Not(HasSubstr("queueing ")));
  EXPECT_THAT(oldiron({"describe", "symmetry"}).output,
              testing::ContainsRegex("bus.clock +10MHz +Hz +documented .*Lin and Abraham"));
}

TEST_F(Command, BadInputGivesStatusTwoAndOneLine) {
  write_file(folder_ / "wrong.c", "int main(void) {\n return x; }");
  write_file(folder_ / "notes.txt", "text");
  const Words simulate{"simulate", "queueing", "--engine", "dai"};
  const auto simulate_with = [&](const char* option, const char* value) {
    Words words = simulate;
    words.insert(words.end(), {option, value});
    return words;
  };
  const std::vector<std::pair<Words, const char*>> cases{
      {{"simulat"}, "did you mean 'simulate'"},
      {{"run"}, "PROGRAM"},
      {{"run", "absent"}, "absent: cannot read"},
      {{"run", "."}, "not a regular file"},
      {{"run", "notes.txt"}, "neither an ELF executable"},
      {{"run", "wrong.c"}, "wrong.c:2:"},
      {{"run", "hello.c", "--dir", "absent"}, "absent"},
      {{"run", "hello.c", "--json", "absent/record.json"}, "cannot write"},
      {{"run", "hello.c", "--set", "cache.size=16"}, "less than one set"},
      {{"run", "hello.c", "--fast"}, "--fast"},
      {{"describe", "symetry"}, "did you mean 'symmetry'"},
      {{"list", "cats"}, "choose from machines"},
      {{"simulate", "queueing", "--engine", "dia"}, "did you mean 'dai'"},
      {{"reproduce", "lin", "--out", "out"}, "unknown study 'lin'"},
      {simulate_with("--procs", "31"), "1 to 30"},
      {simulate_with("--procs", "-1"), "--procs"},
      {simulate_with("--max-time", "soon"), "--max-time"},
      {simulate_with("--machine", "vax"), "unknown machine"},
      {simulate_with("--set", "queueing.mrp=1"),
       "did you mean 'queueing.mpr'? see 'oldiron describe queueing'"},
      {simulate_with("--set", "queueing.lookahead=11"), "from 0 to 10"},
      {simulate_with("--set", "recovery.scan=serial"), "of the engine deadlock-recovery"},
      {simulate_with("--set", "quantum"), "KEY=VALUE"},
  };
  for (const auto& [words, cause] : cases) {
    const CommandResult result = oldiron(words);
    EXPECT_EQ(result.status, 2) << cause;
    EXPECT_THAT(result.output, HasSubstr(cause));
    EXPECT_EQ(std::ranges::count(result.output, '\n'), 1) << result.output;
  }
}

TEST_F(Command, TheRecordHasTheFieldsThatScriptsRelyOn) {
  const json record = record_of({"simulate", "queueing", "--engine", "dai", "--procs", "4", "--set",
                                 "queueing.stop=100", "--set", "cache.size=32kib"});
  EXPECT_EQ(record["format"], 1);
  EXPECT_EQ(record["machine"], "symmetry");
  EXPECT_EQ(record["procs"], 4);
  EXPECT_EQ(record["settings"]["cache.size"], "32KiB");
  EXPECT_EQ(record["settings"]["queueing.stop"], 100);
  EXPECT_EQ(record["settings"]["dai.search"], "recommended");
  EXPECT_EQ(record["verified"], true);
  EXPECT_EQ(record["speedup"],
            record["sequential_seconds"].get<double>() / record["seconds"].get<double>());
  EXPECT_EQ(record["instructions"], record["counters"]["cpu"]["instructions"]);
  EXPECT_EQ(record["counters"]["caches"].size(), 4);
  EXPECT_GT(record["result"]["events"], 1000);
  EXPECT_TRUE(record["result"]["digest"].is_string());
}

TEST_F(Command, RecordsDoNotDependOnPathsOrJobs) {
  const std::filesystem::path elsewhere = folder_ / "a longer 'path' with é";
  make_folder(elsewhere);
  write_file(elsewhere / "hello.c", read_bytes(folder_ / "hello.c"));
  EXPECT_EQ(record_of({"run", "hello.c"}),
            record_of({"run", elsewhere / "hello.c", "--dir", elsewhere}));
  const auto with_jobs = [&](const char* jobs) {
    return record_of({"simulate", "queueing", "--engine", "dai", "--procs", "7", "--set",
                      "queueing.stop=200", "--jobs", jobs});
  };
  EXPECT_EQ(with_jobs("1"), with_jobs("2"));
}

// After an intended change of timing, OLDIRON_UPDATE_GOLDEN=1 rewrites the records.
TEST(Golden, RecordsAreAsTheyWere) {
  int checked = 0;
  for (const auto& entry : std::filesystem::directory_iterator(resource("traces/golden"))) {
    const Record golden = record_from_json(read_text(entry.path()));
    const Record::Simulation what = golden.simulation.value_or(Record::Simulation{});
    Simulation simulation{load_machine(golden.machine), load_workload(what.workload),
                          load_engine(what.engine), golden.procs, golden.seed};
    const json settings = json::parse(read_text(entry.path()))["settings"];
    for (const auto& [key, value] : settings.items()) {
      simulation.set(key, value.is_string() ? value.get<std::string>() : value.dump());
    }
    Record now = simulate(simulation);
    now.host_seconds = 0;
    now.origin = {};
    now.version = now.guest_compiler = "";
    if (std::getenv("OLDIRON_UPDATE_GOLDEN") != nullptr) write_file(entry.path(), to_json(now));
    EXPECT_EQ(json::diff(json::parse(read_text(entry.path())), json::parse(to_json(now))),
              json::array())
        << entry.path();
    ++checked;
  }
  EXPECT_GE(checked, 3);
}

}  // namespace
}  // namespace oldiron
