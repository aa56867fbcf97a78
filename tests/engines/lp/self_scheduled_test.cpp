#include <fmt/format.h>

#include <random>
#include <set>

#include "tests/support/guests.hpp"
#include "workloads/multiprocessor/host/builder.hpp"

namespace oldiron::test {
namespace {

const Words queues{"static", "search", "combining", "two-list"};

Simulation self_scheduled(const std::string& machine, const std::string& workload, unsigned procs,
                          const Words& settings) {
  return simulation_of(machine, workload, "self-scheduled", procs, settings);
}

Words perturbed(const std::string& machine, std::mt19937& random) {
  Words settings{fmt::format("quantum={}us", random() % 4 * (random() % 30))};
  if (machine == "butterfly") {
    settings.push_back(fmt::format("switch.jitter={}us", random() % 200));
  } else {
    settings.push_back(fmt::format("memory.latency={}ns", 1 + random() % 20000));
    settings.push_back(fmt::format("cache.size={}KiB", 1U << random() % 5));
  }
  return settings;
}

// The engine itself stops at an activation without events, or at events without an activation.
void expect_every_variant_to_match(const std::string& workload, const Words& settings) {
  const Record reference =
      simulate_alone(self_scheduled("symmetry", workload, 1, settings).reference());
  std::mt19937 random(1);
  std::set<std::int64_t> activations;
  std::int64_t away_when_static = 0;
  std::int64_t away_otherwise = 0;
  for (const char* machine : {"symmetry", "butterfly"}) {
    for (unsigned variant = 0; variant < 8; ++variant) {
      Words all = perturbed(machine, random);
      all.insert(all.end(), settings.begin(), settings.end());
      all.push_back("scheduler.queue=" + queues[variant / 2]);
      all.push_back(variant % 2 == 0 ? "scheduler.affinity=object" : "scheduler.affinity=thread");
      const unsigned procs = 2 + random() % 18;
      Record record = simulate_alone(self_scheduled(machine, workload, procs, all));
      compare_with_reference(record, reference);
      ASSERT_TRUE(record.simulation && record.simulation->verified)
          << fmt::format("{} {} {}: {}", machine, procs, fmt::join(all, " "), record.diagnosis);
      activations.insert(count_of(record, "run_at_home") + count_of(record, "run_away"));
      (queues[variant / 2] == "static" ? away_when_static : away_otherwise) +=
          count_of(record, "run_away");
    }
  }
  EXPECT_EQ(activations.size(), 1);
  EXPECT_EQ(away_when_static, 0);
  EXPECT_GT(away_otherwise, 0);
}

TEST(SelfScheduled, EveryVariantMatchesTheSequentialEngineOnTheMultiprocessor) {
  // The hot spot's queue puts events beyond a turn of the time wheel.
  expect_every_variant_to_match(
      "multiprocessor", {"multiprocessor.size=8", "multiprocessor.cycles=100",
                         "multiprocessor.hot_share=0.9", "multiprocessor.traffic=hot-spot"});
}

TEST(SelfScheduled, EveryVariantGivesTheWaveformsOfACircuit) {
  expect_every_variant_to_match("logic", {"logic.circuit=sequential", "logic.vectors=6",
                                          "logic.interval=9", "logic.delays=mixed"});
}

TEST(SelfScheduled, EveryVariantRunsQueuesWithMoreProcessorsThanLps) {
  expect_every_variant_to_match("queueing", {"queueing.lps=9", "queueing.stop=300"});
}

TEST(SelfScheduled, SearchLooksAtQuadraticallyManyListsAndCombiningAtLinearlyMany) {
  for (const std::int64_t procs : {4, 8}) {
    const auto lists_a_step = [&](const std::string& queue) {
      const Record record =
          simulate_alone(self_scheduled("butterfly", "multiprocessor", procs,
                                        {"multiprocessor.traffic=conflict-free",
                                         "multiprocessor.cycles=20", "scheduler.queue=" + queue}));
      return static_cast<double>(count_of(record, "lists_examined")) /
             static_cast<double>(count_of(record, "steps") * procs);
    };
    EXPECT_NEAR(lists_a_step("search"), procs + procs * procs, 0.1 * procs * procs);
    EXPECT_EQ(lists_a_step("combining"), procs);
  }
}

TEST(SelfScheduled, WritesTheWaveformsOfTheSequentialEngine) {
  const ScratchFolder folder;
  for (const std::string engine : {"self-scheduled", "sequential"}) {
    Simulation simulation = simulation_of("symmetry", "logic", engine, 2, {"logic.vectors=3"});
    simulation.waveform_file = folder / engine;
    simulate(simulation);
  }
  EXPECT_EQ(read_text(folder / "self-scheduled"), read_text(folder / "sequential"));
}

std::int64_t events_of(const std::string& traffic, int cycles) {
  return count_of(
      simulate_alone(simulation_of(
          "symmetry", "multiprocessor", "sequential", 1,
          {"multiprocessor.size=16", "multiprocessor.hot_share=1",
           "multiprocessor.traffic=" + traffic, fmt::format("multiprocessor.cycles={}", cycles)})),
      "events");
}

// A request is 11 events: its processor's clock, 4 switches, a memory, 4 switches and the reply.
TEST(Multiprocessor, ThroughputIsThatOfItsPorts) {
  const auto requests_a_cycle = [](const char* traffic) {
    return static_cast<double>(events_of(traffic, 1000) - events_of(traffic, 600)) / 400 / 11;
  };
  EXPECT_EQ(requests_a_cycle("conflict-free"), 16);
  EXPECT_NEAR(requests_a_cycle("hot-spot"), 1, 0.02);
  EXPECT_GT(requests_a_cycle("random"), 8);
  EXPECT_LT(requests_a_cycle("random"), 15);
}

TEST(Multiprocessor, StringsCutFewerChannelsThanARandomPartitionOfTheSameShares) {
  const auto cut_by = [](const char* method) {
    BuildRequest request{load_workload("multiprocessor").settings, 7};
    request.settings.set("multiprocessor.partition", method);
    const pdes::Setup setup = multiprocessor::build(request);
    for (unsigned owner = 0; owner < 7; ++owner)
      EXPECT_NEAR(std::ranges::count(setup.owners, owner), 512 / 7.0, 3);
    return std::ranges::count_if(setup.channels, [&](auto channel) {
      return setup.owners[channel.source] != setup.owners[channel.target];
    });
  };
  EXPECT_LT(cut_by("strings"), 0.7 * cut_by("random"));
}

}  // namespace
}  // namespace oldiron::test
