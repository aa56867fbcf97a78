#include <fmt/format.h>

#include <random>
#include <set>

#include "tests/support/guests.hpp"

namespace oldiron {
namespace {

using test::Words;

Record::Simulation simulate_calls(const std::string& engine, unsigned procs, const Words& settings,
                                  std::uint64_t seed = 1, const char* machine = "delta") {
  Simulation simulation = test::simulation_of(machine, "calls", engine, procs, settings);
  simulation.seed = seed;
  simulation.max_seconds = 2000;
  const Record record = simulate(simulation);
  Record::Simulation outcome = record.simulation.value_or(Record::Simulation{});
  EXPECT_TRUE(outcome.verified) << fmt::format("{} on {}, seed {}, {}: {}", engine, procs, seed,
                                               fmt::join(settings, " "), record.diagnosis);
  return outcome;
}

// Small, overloaded networks with perturbed latencies. Returns the rules that were applied.
std::set<std::string> run_random_networks(const std::string& engine,
                                          const std::vector<Words>& own_settings) {
  std::mt19937 random(9);
  const auto one_of = [&](const Words& words) { return words[random() % words.size()]; };
  std::set<std::string> rules;
  for (const unsigned procs :
       {1, 2, 3, 4, 5, 6, 7, 8, 9, 11, 12, 13, 15, 16, 16, 16, 20, 24, 30, 49}) {
    Words settings{"calls.count=1500",
                   "calls.centres=" + one_of({"4", "6", "9", "12"}),
                   "calls.erlangs=" + one_of({"300", "2000"}),
                   "calls.overload=" + one_of({"1", "1.2", "1.4"}),
                   "calls.least_duration=" + one_of({"0.025", "0.3"}),
                   "calls.refresh=" + one_of({"1", "0.25"}),
                   "calls.states=" + one_of({"1", "4"}),
                   "calls.quantum=" + one_of({"1", "0.05"}),
                   "calls.work=" + one_of({"0", "4000"}),
                   "mesh.jitter=" + one_of({"0", "200us", "3ms"}),
                   "nx.global=" + one_of({"tree", "exchange", "linear"})};
    for (const Words& choices : own_settings) settings.push_back(one_of(choices));
    const Table applied = simulate_calls(engine, procs, settings, random()).tables["rules"];
    for (const std::vector<Value>& row : applied.rows) {
      rules.insert(std::get<std::string>(row[0]));
    }
  }
  return rules;
}

TEST(Appointments, MatchTheSequentialEngineAndReachEveryRowOfTheTables) {
  const std::set<std::string> rules = run_random_networks(
      "appointments",
      {{"appointments.answers=lazy", "appointments.answers=eager"},
       {"appointments.announcements=marked", "appointments.announcements=counted"}});
  for (const char* state : {"y,n,?", "y,?,n", "y,?,?", "y,y,y", "y,y,?", "y,?,y", "n,n,?", "n,?,n",
                            "n,y,y", "n,?,?", "n,y,?", "n,?,y"}) {
    EXPECT_THAT(rules, testing::Contains(fmt::format("call ({})", state)));
  }
  for (const char* state :
       {"y,y,?", "?,y,n", "?,n,?", "?,n,y", "n,n,?", "n,n,y", "?,y,?", "?,y,y", "n,y,?", "n,y,y"}) {
    EXPECT_THAT(rules, testing::Contains(fmt::format("via ({})", state)));
  }
}

TEST(OptimisticWindow, MatchesTheSequentialEngineAndReachesEveryRowOfTheTables) {
  std::set<std::string> rules = run_random_networks("optimistic-window", {});
  // A call changes its mind twice only in long windows with much rerouting.
  const Table rare = simulate_calls("optimistic-window", 16,
                                    {"calls.centres=9", "calls.erlangs=4000", "calls.overload=1.1",
                                     "calls.least_duration=1", "calls.count=20000", "calls.work=0",
                                     "mesh.jitter=1ms"})
                         .tables["rules"];
  for (const std::vector<Value>& row : rare.rows) rules.insert(std::get<std::string>(row[0]));
  for (const char* can : {"acceptable", "non-acceptable"}) {
    for (const char* state : {"call (n,?)", "call (n,y)", "call (y,y)", "call (y,n)", "via (y,y,y)",
                              "via (n,y,y)", "via (n,y,n)", "via (n,n,y)", "via (n,n,n)"}) {
      EXPECT_THAT(rules, testing::Contains(fmt::format("{} {}", can, state)));
    }
  }
  EXPECT_THAT(rules, testing::IsSupersetOf({"rollback (MakeVia)", "rollback (NeedVia)",
                                            "rollback (RemoveVia)", "rollback (y)", "rollback (n)",
                                            "placeholder (answer before MakeVia)"}));
}

TEST(CallEngines, GiveTheSequentialCountsOfEveryLinkOn256Nodes) {
  const Words settings{"calls.count=12000"};
  const Table expected = simulate_calls("sequential", 1, settings, 1, "symmetry").tables["links"];
  EXPECT_GT(expected.rows.size(), 6500);
  for (const char* engine : {"appointments", "optimistic-window"}) {
    EXPECT_TRUE(
        simulate_calls(engine, 256, {settings[0], "mesh.jitter=100us"}).tables["links"].rows ==
        expected.rows);
    EXPECT_TRUE(simulate_calls(engine, 32, settings, 1, "ipsc860").tables["links"].rows ==
                expected.rows);
  }
}

TEST(CallEngines, TheSequentialOneMayExceedANodesMemory) {
  simulate_calls("optimistic-window", 16,
                 {"calls.count=2000", "memory.size=3MiB", "mesh.shape=2x8"});
  EXPECT_THAT(
      simulate_alone(test::simulation_of("delta", "calls", "appointments", 1, {"memory.size=3MiB"}))
          .diagnosis,
      testing::HasSubstr("node 0: out of memory"));
}

TEST(CallEngines, ACombinationThatCannotWorkSaysWhy) {
  const auto refusal = [](const char* machine, const char* workload, const char* engine) {
    return test::error_of([&] { test::simulation_of(machine, workload, engine, 1, {}).check(); });
  };
  EXPECT_EQ(
      refusal("delta", "calls", "dai"),
      "the engine dai cannot run calls (choose from appointments, optimistic-window, sequential)");
  EXPECT_EQ(refusal("symmetry", "calls", "appointments"),
            "the engine appointments needs messages, which symmetry does not have (use --machine "
            "delta or ipsc860)");
  EXPECT_THAT(refusal("delta", "queueing", "dai"), testing::HasSubstr("needs shared memory"));
}

}  // namespace
}  // namespace oldiron
