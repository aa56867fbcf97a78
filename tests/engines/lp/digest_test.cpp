#include <fmt/format.h>

#include <random>

#include "library/simulate/simulator_run.hpp"
#include "tests/support/guests.hpp"
#include "workloads/common/host/lp_work.hpp"

namespace oldiron {
namespace {

using test::queueing_under;
using test::result_of;

struct Variant {
  std::string engine;
  std::string key;
  std::string value;
};

const std::vector<Variant> variants{{"dai", "dai.search", "recommended"},
                                    {"dai", "dai.search", "alpha-beta"},
                                    {"dai", "dai.search", "none"},
                                    {"deadlock-recovery", "recovery.scan", "gathered"},
                                    {"deadlock-recovery", "recovery.scan", "serial"}};

class EveryVariant : public testing::TestWithParam<std::size_t> {
 protected:
  static const Variant& variant() { return variants[GetParam()]; }
};

TEST_P(EveryVariant, MatchesTheSequentialEngineOnEveryNumberOfProcessors) {
  std::mt19937 random(GetParam());
  const auto one_of = [&](const test::Words& words) { return words[random() % words.size()]; };
  for (unsigned procs = 1; procs <= 30; ++procs) {
    const bool pruned = variant().value != "none";
    const test::Words settings{variant().key + "=" + variant().value,
                               "queueing.topology=" + one_of({"toroid", "cuboid", "hypercube"}),
                               "queueing.lps=" + (pruned ? one_of({"8", "16", "32"}) : "8"),
                               "queueing.dist=" + one_of({"uniform", "exponential"}),
                               "queueing.mpr=" + one_of({"0.5", "0.75", "1", "2", "9"}),
                               "queueing.lookahead=" + one_of({"0", "0", "1", "5", "10"}),
                               "queueing.stop=300",
                               "cache.protocol=" + one_of({"symmetry", "mesi"}),
                               "quantum=" + one_of({"1us", "10us", "100us"})};
    Simulation simulation = queueing_under(variant().engine, procs, settings);
    simulation.seed = random();
    simulation.max_seconds = 100;
    const Record record = simulate(simulation);
    EXPECT_TRUE(record.simulation && record.simulation->verified)
        << fmt::format("{} processors, seed {}, {}: {}", procs, simulation.seed,
                       fmt::join(settings, " "), record.diagnosis);
  }
}

INSTANTIATE_TEST_SUITE_P(Engines, EveryVariant, testing::Range<std::size_t>(0, variants.size()));

// tests/guests/ordered_model.cpp on a small irregular network, with loops and parallel channels.
Record run_ordered_model(const test::Guest& guest, const Variant& variant, unsigned procs,
                         const std::string& flaw = "") {
  std::mt19937 random(5);
  pdes::Setup setup{.processors = procs, .stop = 150};
  constexpr pdes::LpId lps = 9;
  for (pdes::LpId lp = 0; lp < lps; ++lp) {
    setup.owners.push_back(lp % procs);
    setup.channels.push_back({lp, (lp + 1) % (lps - 1)});
    setup.channels.push_back({lp, static_cast<pdes::LpId>(random() % (lps - 1))});
  }
  setup.settings = {{"engine", variant.engine}, {variant.key, variant.value}, {"flaw", flaw}};
  return run_simulator(guest.request({.procs = procs}), lp_work(setup));
}

TEST(AnyModel, OrderedTiesAndPayloadsAreTheSameUnderEveryEngine) {
  const test::Guest guest =
      test::Guest::from_file("ordered_model.cpp", {"-I" + resource("").string()});
  const Record reference = run_ordered_model(guest, {"sequential"}, 1);
  EXPECT_GT(result_of(reference, "events"), Value(std::int64_t{1000}));
  for (const Variant& variant : variants) {
    for (const unsigned procs : {1U, 4U, 9U}) {
      EXPECT_EQ(result_of(run_ordered_model(guest, variant, procs), "digest"),
                result_of(reference, "digest"))
          << variant.value << procs;
    }
  }
  EXPECT_THAT(run_ordered_model(guest, variants[0], 2, "early").diagnosis,
              testing::EndsWith("sends sooner than its lookahead allows"));
  EXPECT_THAT(run_ordered_model(guest, variants[0], 2, "no lookahead").diagnosis,
              testing::HasSubstr("needs a lookahead"));
}

TEST(Verification, ADifferentRunIsNotVerified) {
  Simulation simulation = queueing_under("dai", 2, {"queueing.stop=100"});
  Record record = simulate_alone(simulation);
  simulation.seed = 2;
  compare_with_reference(record, simulate_alone(simulation.reference()));
  EXPECT_TRUE(record.simulation && !record.simulation->verified);
}

TEST(DeadlockRecovery, CountsTheSameDeadlocksOnAnyNumberOfProcessors) {
  const auto deadlocks = [](unsigned procs, const char* scan) {
    return result_of(simulate_alone(queueing_under("deadlock-recovery", procs,
                                                   {"queueing.lps=64", "queueing.stop=400", scan})),
                     "deadlocks");
  };
  const Value expected = deadlocks(1, "recovery.scan=serial");
  EXPECT_GT(expected, Value(std::int64_t{100}));
  for (const unsigned procs : {1U, 5U, 16U}) {
    EXPECT_EQ(deadlocks(procs, "recovery.scan=gathered"), expected);
  }
}

TEST(Dai, EachPruningSearchesLess) {
  const auto nodes = [](const char* search) {
    return result_of(
        simulate_alone(queueing_under("dai", 1, {"queueing.lps=25", "queueing.stop=500", search})),
        "nodes_per_event");
  };
  EXPECT_GT(nodes("dai.search=none"), nodes("dai.search=alpha-beta"));
  EXPECT_GT(nodes("dai.search=alpha-beta"), nodes("dai.search=recommended"));
}

TEST(Engines, UseNoAtomicThatTheSymmetryLacked) {
  const test::Guest guest =
      test::Guest::from_file("ordered_model.cpp", {"-I" + resource("").string(), "-S"});
  const std::string assembly = read_text(guest.executable());
  EXPECT_THAT(assembly, testing::HasSubstr("xchgb"));
  for (const char* later :
       {"\tcmpxchg", " cmpxchg", "\txadd", " xadd", "call\t__atomic", "call\t__sync"}) {
    EXPECT_EQ(assembly.find(later), std::string::npos) << later;
  }
}

}  // namespace
}  // namespace oldiron
