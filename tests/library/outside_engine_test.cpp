// Engines in a user's folder: their declaration, their sources, and their mistakes.

#include "base/text.hpp"
#include "library/compile/simulator_build.hpp"
#include "tests/support/sweep_folder.hpp"

namespace oldiron::test {
namespace {

namespace fs = std::filesystem;
using testing::AllOf;
using testing::HasSubstr;
using testing::Not;

const Words small{"queueing.lps=16", "queueing.stop=100"};

class OutsideEngine : public SweepFolder {
 protected:
  std::string copy(const std::string& engine, const std::string& name) const {
    fs::create_directories(folder_ / name);
    fs::copy(resource(engine), folder_ / name);
    return folder_ / name;
  }

  void edit(const std::string& file, const std::string& from, const std::string& to) const {
    const std::string text = read_text(folder_ / file);
    ASSERT_THAT(text, HasSubstr(from));
    write_file(folder_ / file, replace_all(text, from, to));
  }

  std::string error_in_declaration(const std::string& from, const std::string& to) const {
    fs::remove_all(folder_ / "mine");
    const std::string mine = copy("examples/engine", "mine");
    edit("mine/engine.toml", from, to);
    return error_of([&] { queueing_under(mine, 2, {}).check(); });
  }
};

TEST_F(OutsideEngine, ACopyOfABuiltInOneRunsAsThatDoesUnderAnyName) {
  for (const auto& [built_in, name, machine, workload, settings] :
       {std::tuple{"lp/dai", "sequential", "symmetry", "queueing", small},
        {"lp/sequential", "my own", "delta", "queueing", small},
        {"calls/appointments", "window", "delta", "calls",
         Words{"calls.centres=6", "calls.count=300"}}}) {
    const std::string folder = copy(std::string("engines/") + built_in, name);
    const Record original =
        simulate(simulation_of(machine, workload, fs::path(built_in).filename(), 4, settings));
    const Record copied = simulate(simulation_of(machine, workload, folder, 4, settings));
    ASSERT_TRUE(copied.simulation && original.simulation) << built_in;
    EXPECT_EQ(copied.simulation->engine, name);
    EXPECT_TRUE(copied.simulation->verified) << built_in;
    EXPECT_EQ(copied.simulation->speedup, original.simulation->speedup) << built_in;
    EXPECT_EQ(copied.counters, original.counters) << built_in;
  }
}

TEST_F(OutsideEngine, MayChooseAModeOfTheStandardLibrary) {
  const std::string folder = copy("engines/lp/sequential", "checked");
  edit("checked/engine.hpp", "#pragma once", R"(#pragma once
#define _GLIBCXX_ASSERTIONS 1
#ifdef __GLIBCXX__
#error "the library came first"
#endif)");
  EXPECT_EQ(error_of([&] { simulator_executable(queueing_under(folder, 1, {})); }), "no error");
}

TEST_F(OutsideEngine, AnEditIsNoticedAndTheRecordRunsAgainWithoutTheFolder) {
  copy("examples/engine", "mine");
  const auto run = [&] {
    const CommandResult result =
        oldiron({"simulate", "queueing", "--engine", "mine", "--procs", "2", "--set", small[0],
                 "--set", small[1], "--json", "record.json"});
    EXPECT_EQ(result.status, 0) << result.output;
    return record_from_json(read_bytes(folder_ / "record.json"));
  };
  write_file(folder_ / "counter.hpp", "#define COUNTER \"rounds\"\n");
  edit("mine/engine.hpp", "\"iterations\"", "COUNTER");
  edit("mine/sphere.hpp", "#pragma once", "#pragma once\n#include \"../counter.hpp\"");
  const std::int64_t rounds = count_of(run(), "rounds");
  edit("counter.hpp", "rounds", "all sweeps");
  EXPECT_EQ(count_of(run(), "all sweeps"), rounds);

  fs::remove_all(folder_ / "mine");
  fs::remove(folder_ / "counter.hpp");
  const CommandResult again =
      script("OLDIRON_CACHE=$PWD/empty oldiron rerun record.json --json again.json");
  ASSERT_EQ(again.status, 0) << again.output;
  Record before = record_from_json(read_bytes(folder_ / "record.json"));
  Record now = record_from_json(read_bytes(folder_ / "again.json"));
  before.host_seconds = now.host_seconds = 0;
  EXPECT_EQ(to_json(now), to_json(before));
}

TEST_F(OutsideEngine, ASweepFindsItBesideItsFileAndRunsAgainWhatAnEditChanges) {
  copy("examples/engine", "study/mine");
  write_file(
      folder_ / "study/s.toml",
      "workload = 'queueing'\nprocs = 2\nsettings.queueing = { lps = 16, stop = 100 }\n"
      "case = [{ engine = './mine', settings.lag.bound = 7 }]\naxes.engine = ['mine', 'dai']\n");
  const auto sweep = [&] {
    return oldiron({"sweep", "study/s.toml", "--out", "out", "--json", "all.json"});
  };
  const CommandResult first = sweep();
  ASSERT_EQ(first.status, 0) << first.output;
  EXPECT_THAT(read_text(folder_ / "all.json"), HasSubstr("\"lag.bound\": 7"));
  EXPECT_THAT(sweep().output, HasSubstr("3/3 runs (3 kept)"));
  edit("study/mine/engine.toml", "Lubachevsky's", "my");
  EXPECT_THAT(sweep().output, HasSubstr("3/3 runs (2 kept)"));
}

TEST_F(OutsideEngine, CompareTakesItBesideBuiltInOnesButNotTwoOfOneName) {
  copy("examples/engine", "a,b");
  copy("examples/engine", "twin");
  const auto compare = [&](const char* others) {
    return oldiron({"compare", "queueing", "--machine", "symmetry", "--procs", "2", "--set",
                    small[0], "--set", small[1], "--out", "out", "--engine", "a,b", "--engine",
                    others});
  };
  const CommandResult result = compare("dai");
  ASSERT_EQ(result.status, 0) << result.output;
  EXPECT_THAT(read_text(folder_ / "out/runs.csv"), HasSubstr("symmetry,bounded-lag,2,verified"));
  EXPECT_THAT(compare("dai,twin").output,
              HasSubstr("twin: another engine is called 'bounded-lag'"));
}

TEST_F(OutsideEngine, DescribeTakesItsFolderAndAModelsFile) {
  copy("examples/engine", "mine");
  for (const char* name : {"mine", "mine/", "mine/engine.toml"}) {
    EXPECT_THAT(oldiron({"describe", name}).output,
                AllOf(HasSubstr("bounded-lag: "), HasSubstr("shared memory or messages"),
                      HasSubstr("lag.bound")));
  }
  EXPECT_THAT(oldiron({"describe", resource("workloads/user/examples/airports.cpp")}).output,
              AllOf(HasSubstr("model.stop"), HasSubstr("model.planes")));
}

TEST_F(OutsideEngine, AMistakeInItsDeclarationIsNamedWithItsLine) {
  for (const auto& [from, to, message] : std::vector<std::array<std::string, 3>>{
           {"or messages", "or mesages",
            "engine.toml:4: unknown communication 'mesages' (did you mean 'messages'?)"},
           {"\"lp\"", "\"logik\"",
            "engine.toml:3: unknown kind of model 'logik' (did you mean 'logic'?)"},
           {"needs =", "neds =", "engine.toml:4: unknown key 'neds' (did you mean 'needs'?)"},
           {"needs =", "# needs =", "'needs' is missing"},
           {"\"shared memory or messages\"", "[]", "engine.toml:4: 'needs' is empty"},
           {"kind =", "sequential = 'perhaps'\nkind =",
            "engine.toml:3: 'sequential' must be true or false"},
           {"value =", "valeu =", "engine.toml:7: the parameter 'lag.bound' has no 'value'"},
           {"value = 20", "value = -1", "engine.toml:7: lag.bound cannot be '-1'"},
           {"lag.bound", "cache.ways", "declares cache.ways, which is a setting of symmetry"},
           {"\"lp\"", "\"calls\"", "the engine bounded-lag cannot run queueing"},
           {"shared memory or ", "", "needs messages, which symmetry does not have"}}) {
    EXPECT_THAT(error_in_declaration(from, to), HasSubstr(message));
  }
  EXPECT_EQ(error_in_declaration("\"shared memory or messages\"", "['Messages', 'shared memory']"),
            "no error");
  fs::remove(folder_ / "mine/engine.hpp");
  EXPECT_THAT(error_of([&] { load_engine(folder_ / "mine"); }), HasSubstr("needs an engine.hpp"));
  EXPECT_THAT(error_of([&] { load_engine(folder_ / "none"); }), HasSubstr("none: no such folder"));
}

TEST_F(OutsideEngine, AMistakeInItsCodeIsPutInItsFile) {
  for (const auto& [from, to, message] : std::vector<std::array<std::string, 3>>{
           {"simulate(const M& /*model*/, ", "simulate(",
            "engine.hpp: an engine of the kind 'lp' needs"},
           {"void send(", "void post(",
            "engine.hpp:[0-9]+: the protocol needs a public member send"},
           {"unsigned inputs = 0;", "", "engine.hpp:[0-9]+: Lp needs a member inputs"},
           {"}  // namespace oldiron::engine", "", "engine.hpp:[0-9]+:[0-9]+: error: expected"}}) {
    fs::remove_all(folder_ / "mine");
    const std::string mine = copy("examples/engine", "mine");
    edit("mine/engine.hpp", from, to);
    EXPECT_THAT(error_of([&] { simulator_executable(queueing_under(mine, 2, {})); }),
                AllOf(testing::ContainsRegex("mine/" + message), Not(HasSubstr("main.cpp"))));
  }
}

TEST_F(OutsideEngine, AMistakeInAModelIsPutInTheModelsFile) {
  const std::string model = read_text(resource("workloads/user/examples/airports.cpp"));
  for (const auto& [from, to, message] : std::vector<std::array<std::string, 3>>{
           {"void start(", "void begin(", "m.cpp: Model needs a member start("},
           {"arrival) const", "arrival)", "m.cpp: Model needs a member handle("}}) {
    write_file(folder_ / "m.cpp", replace_all(model, from, to));
    const Simulation simulation =
        simulation_of("symmetry", folder_ / "m.cpp", resource("examples/engine"), 2, {});
    EXPECT_THAT(error_of([&] { simulator_executable(simulation); }), HasSubstr(message));
  }
}

TEST(PublicStrings, StillDecideWhereAnEngineRuns) {
  const Component loaded = load_engine("dai");
  Simulation simulation = queueing_under("dai", 2, small);
  simulation.engine = {"dai", loaded.summary, loaded.settings, "shared memory", true};
  EXPECT_EQ(error_of([&] { simulation.check(); }), "no error");
  simulation.engine.needs = "messages or a SIMD array";
  EXPECT_THAT(simulation.obstacle(), HasSubstr("needs messages or a SIMD array"));
  simulation.machine.communication = "a SIMD array";
  EXPECT_EQ(simulation.obstacle(), "");
  for (const std::string& name : machine_names()) {
    EXPECT_TRUE(communication_named(load_machine(name).communication)) << name;
  }
}

}  // namespace
}  // namespace oldiron::test
