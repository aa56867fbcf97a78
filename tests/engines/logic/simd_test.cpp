#include <fmt/format.h>

#include <cstdlib>
#include <random>

#include "tests/support/guests.hpp"

namespace oldiron::test {
namespace {

using testing::HasSubstr;

const Words engines{"simd-synchronous", "simd-conservative", "simd-optimistic"};

Simulation on_cm2(const std::string& engine, const Words& settings) {
  return simulation_of("cm2", "logic", engine, 4096, settings);
}

void expect_all_verified(const Words& settings, std::uint64_t seed = 1) {
  Simulation simulation = on_cm2(engines[0], settings);
  simulation.seed = seed;
  const Record reference = simulate_alone(simulation.reference());
  for (const std::string& engine : engines) {
    simulation.engine = load_engine(engine);
    Record record = simulate_alone(simulation);
    compare_with_reference(record, reference);
    EXPECT_TRUE(record.simulation && record.simulation->verified) << fmt::format(
        "{}, seed {}, {}: {}", engine, seed, fmt::join(settings, " "), record.diagnosis);
  }
}

// Gates read earlier gates, and flip-flops anything.
std::string random_netlist(std::mt19937& random, unsigned flip_flops) {
  constexpr unsigned inputs = 4;
  constexpr unsigned signals = 50;
  constexpr std::array kinds{"AND", "NAND", "OR", "NOR", "XOR", "XNOR"};
  std::string text = "OUTPUT(n49)\nn50 = vdd\nn51 = AND(n50, n0)\n";
  for (unsigned i = 0; i < signals; ++i) {
    if (i < inputs) {
      text += fmt::format("INPUT(n{})\n", i);
    } else if (i < inputs + flip_flops) {
      text += fmt::format("n{} = DFF(n{})\n", i, random() % signals);
    } else {
      std::vector<unsigned> drivers(2 + random() % 3);
      for (unsigned& driver : drivers) driver = random() % i;
      text += fmt::format("n{} = {}(n{})\n", i, kinds[random() % kinds.size()],
                          fmt::join(drivers, ", n"));
    }
  }
  return text;
}

// Short intervals make vectors overlap, and D change on a tick.
TEST(SimdEngines, GiveTheSequentialWaveformsOnRandomCircuits) {
  const ScratchFolder folder;
  const char* wanted = std::getenv("OLDIRON_RANDOM_CIRCUITS");
  for (unsigned seed = 0; seed < (wanted != nullptr ? std::stoul(wanted) : 16); ++seed) {
    std::mt19937 random(seed);
    write_file(folder / "random.bench", random_netlist(random, seed % 4 * 4));
    expect_all_verified(
        {"logic.circuit=" + (folder / "random.bench").string(), "logic.vectors=40",
         fmt::format("logic.interval={}", 1 + random() % 16),
         fmt::format("logic.msb={}", std::array{"0", "5", "100", "inf"}[random() % 4]),
         random() % 2 == 0 ? "logic.delays=unit" : "logic.delays=mixed",
         random() % 2 == 0 ? "logic.clocking=alternating" : "logic.clocking=every-vector"},
        seed);
  }
}

TEST(SimdEngines, RunMoreGatesThanProcessorsAndMoreVectorsThanAQueueHolds) {
  expect_all_verified({"logic.circuit=multiplier-32", "logic.vectors=2"});
  expect_all_verified(
      {"logic.circuit=sequential", "logic.vectors=300", "logic.msb=2000", "array.memory=1KiB"});
}

TEST(SimdEngines, TakeTheSameCyclesWithNoWindow) {
  for (const char* circuit : {"logic.circuit=corrector", "logic.circuit=sequential"}) {
    const Words settings{circuit, "logic.vectors=50", "logic.msb=0"};
    const Record synchronous = simulate_alone(on_cm2(engines[0], settings));
    EXPECT_EQ(count_of(synchronous, "max_queue"), 2);
    for (const std::string& engine : {engines[1], engines[2]}) {
      const Record other = simulate_alone(on_cm2(engine, settings));
      EXPECT_EQ(count_of(other, "cycles"), count_of(synchronous, "cycles"));
      EXPECT_EQ(result_of(other, "parallelism"), result_of(synchronous, "parallelism"));
    }
  }
}

// Ten changes through an input and four inverters: one after another, or as a pipeline.
TEST(SimdEngines, PipelineAChainOfInverters) {
  const ScratchFolder folder;
  write_file(folder / "chain.bench",
             "INPUT(a)\nOUTPUT(e)\nb = NOT(a)\nc = NOT(b)\nd = NOT(c)\ne = NOT(d)\n");
  write_file(folder / "vectors", "1\n0\n1\n0\n1\n0\n1\n0\n1\n0\n");
  const Words settings{"logic.circuit=" + (folder / "chain.bench").string(),
                       "logic.stimulus=" + (folder / "vectors").string()};
  for (const std::string& engine : engines) {
    const Record record = simulate_alone(on_cm2(engine, settings));
    const std::int64_t cycles = engine == engines[0] ? 10 * 5 : 10 + 4;
    EXPECT_EQ(count_of(record, "cycles"), cycles);
    EXPECT_NEAR(std::get<double>(result_of(record, "parallelism")),
                10.0 / static_cast<double>(cycles), 1e-5);
  }
}

TEST(SimdEngines, RarerFossilCollectionSavesTimeAndCostsRoom) {
  const Record always = simulate(on_cm2(engines[2], {"logic.vectors=200"}));
  const Record rarely = simulate(on_cm2(engines[2], {"logic.vectors=200", "fossils.limit=1000"}));
  EXPECT_TRUE(rarely.simulation && rarely.simulation->verified);
  EXPECT_GT(count_of(always, "rollbacks"), 0);
  EXPECT_LT(rarely.seconds, always.seconds);
  EXPECT_GT(count_of(rarely, "max_queue"), count_of(always, "max_queue"));
}

TEST(SimdEngines, AnOverflowNamesTheGateAndTheWayOut) {
  for (const std::string& engine : {engines[1], engines[2]}) {
    const std::string error =
        error_of([&] { simulate_alone(on_cm2(engine, {"logic.msb=inf", "array.memory=1KiB"})); });
    EXPECT_THAT(error, testing::ContainsRegex("the queue of .*gate.* '[a-z0-9_]+'"));
    EXPECT_THAT(error, HasSubstr("smaller logic.msb"));
  }
}

}  // namespace
}  // namespace oldiron::test
