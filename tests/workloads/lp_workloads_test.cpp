#include <cmath>

#include "tests/support/guests.hpp"

namespace oldiron {
namespace {

using test::count_of;
using test::result_of;
using test::Words;

Words with(Words settings, const Words& more) {
  settings.insert(settings.end(), more.begin(), more.end());
  return settings;
}

Record alone(const std::string& workload, const Words& settings) {
  return simulate_alone(test::simulation_of("symmetry", workload, "sequential", 1, settings));
}

double number_of(const Record& record, const std::string& name) {
  return static_cast<double>(count_of(record, name));
}

Record verified(const std::string& machine, const std::string& workload, const std::string& engine,
                unsigned procs, const Words& settings) {
  Record record = simulate(test::simulation_of(machine, workload, engine, procs, settings));
  EXPECT_TRUE(record.simulation && record.simulation->verified) << record.diagnosis;
  return record;
}

TEST(Phold, EachMessageIsARenewalProcess) {
  const Record record = alone("phold", {});
  // The renewal function is t / mean + (cv^2 - 1) / 2, with a variance of cv^2 t / mean.
  const double mean = 1000 + 9000.5;
  const double cv2 = std::pow(9000 / mean, 2);
  const double renewals = 256 * 16 * 250000 / mean;
  const double events = number_of(record, "events");
  EXPECT_NEAR(events, renewals + 256 * 16 * (cv2 - 1) / 2, 4 * std::sqrt(cv2 * renewals));
  EXPECT_NEAR(number_of(record, "remote_sends"), events / 4, 4 * std::sqrt(events * 3 / 16));
}

TEST(QueueingServers, PresamplingKeepsTheSamplePath) {
  const Words small{"queueing.lps=16", "queueing.stop=1000"};
  const Record presampled =
      verified("symmetry", "queueing", "dai", 3, with(small, {"queueing.server=presampled"}));
  EXPECT_EQ(result_of(presampled, "digest"), result_of(alone("queueing", small), "digest"));
}

// By Gordon and Newell, N equal exponential servers with J jobs are busy J / (J + N - 1) of the
// time, in any order of service that wastes no work. Rounding up makes the times geometric, with a
// squared coefficient of variation of 0.9. That is worth up to 2% more, and sampling 1% either way.
TEST(QueueingServers, AllHaveTheClosedFormsThroughput) {
  const double server_time = 16 * 40000;
  const double mean_service = 1 / (1 - std::exp(-0.1));
  for (const std::string server : {"fcfs", "presampled", "preemptive"}) {
    for (const int jobs : {16, 64}) {
      SCOPED_TRACE(server + " with " + std::to_string(jobs));
      const Record record = alone(
          "queueing", {"queueing.server=" + server, "queueing.lps=16", "queueing.stop=40000",
                       "queueing.high_share=0.3", "queueing.mpr=" + std::to_string(jobs / 64.0)});
      const double busy_time = server_time * jobs / (jobs + 15);
      const double served = number_of(record, server == "fcfs" ? "events" : "jobs_served");
      EXPECT_NEAR(served * mean_service / busy_time, 1.01, 0.02);
      if (server == "fcfs") continue;
      EXPECT_NEAR(number_of(record, "busy_time") / busy_time, 1.01, 0.02);
    }
  }
}

TEST(QueueingServers, AnInterruptedJobResumesWhereItWas) {
  // Uniform times remember their past, so starting again or afresh would raise their mean.
  const Words settings{"queueing.server=preemptive", "queueing.dist=uniform",
                       "queueing.lookahead=2", "queueing.stop=1000"};
  const Record record = alone("queueing", with(settings, {"queueing.high_share=0.1"}));
  EXPECT_GT(count_of(record, "preemptions"), count_of(record, "jobs_served") / 10);
  EXPECT_NEAR(number_of(record, "busy_time") / number_of(record, "jobs_served"), 10.5, 0.2);
  EXPECT_EQ(count_of(alone("queueing", with(settings, {"queueing.high_share=0"})), "preemptions"),
            0);
}

double magnetisation(double temperature, int stop) {
  const Record record =
      alone("ising", {"ising.size=128", "ising.temperature=" + std::to_string(temperature),
                      "ising.stop=" + std::to_string(stop)});
  EXPECT_NEAR(number_of(record, "events"), 128 * 128 * stop, 4 * 128 * std::sqrt(stop));
  return 2 * number_of(record, "spins_up") / (128 * 128) - 1;
}

TEST(Ising, TheMagnetisationIsOnsagers) {
  // The tolerances are about three standard deviations of one look at the grid.
  for (const auto& [temperature, tolerance] : {std::pair{1.5, 0.005}, {2.0, 0.02}}) {
    EXPECT_NEAR(magnetisation(temperature, 60),
                std::pow(1 - std::pow(std::sinh(2 / temperature), -4), 0.125), tolerance);
  }
}

TEST(Ising, FreeSpinsForgetAtTheRateOfTheirPoissonClocks) {
  for (const int stop : {1, 2}) EXPECT_NEAR(magnetisation(1e6, stop), std::exp(-stop), 3.0 / 128);
}

TEST(Ising, TheArrayFollowsTheSequentialPathWithTooManyOrTooFewProcessors) {
  for (const std::string size : {"8", "64", "128"})
    verified("cm2", "ising", "simd-local-minima", 4096, {"ising.size=" + size, "ising.stop=5"});
}

TEST(Ising, TilesFollowTheSequentialPath) {
  for (const std::string block : {"1", "8"})
    verified("symmetry", "ising", "self-scheduled", 3,
             {"ising.size=16", "ising.stop=4", "ising.block=" + block});
}

TEST(Ising, ATileAsLargeAsTheGridIsRefused) {
  EXPECT_THAT(test::error_of([] { alone("ising", {"ising.size=4"}); }),
              testing::HasSubstr("ising.block cannot be 4"));
}

TEST(Sharks, PushAndPullSimulateOneWorldThatConservesItsCreatures) {
  for (const auto& [size, range] : {std::pair{2, 4}, {5, 1}, {6, 2}}) {
    // Short rests make many ties.
    const Words world{"sharks.size=" + std::to_string(size),
                      "sharks.range=" + std::to_string(range),
                      "sharks.lookahead=1",
                      "sharks.fish_rest=4",
                      "sharks.shark_rest=3",
                      "sharks.catch=0.05",
                      "sharks.stop=300"};
    const Record push = alone("sharks", with(world, {"sharks.access=push"}));
    const Record pull = alone("sharks", with(world, {"sharks.access=pull"}));
    for (const char* name : {"fish_eaten", "fish", "sharks", "looks"})
      EXPECT_EQ(result_of(push, name), result_of(pull, name)) << name;
    const int sectors = size * size;
    EXPECT_GT(count_of(push, "fish_eaten"), sectors / 2);
    EXPECT_GT(count_of(push, "fish"), 0);
    EXPECT_EQ(count_of(push, "fish") + count_of(push, "fish_eaten"), 4 * sectors);
    EXPECT_EQ(count_of(push, "sharks"), 2 * sectors);
    // Every shark goes on looking, once in its rest and three lookaheads.
    EXPECT_NEAR(number_of(push, "looks") / (2 * sectors), 300 / 6.0, 2);
  }
}

TEST(Sharks, ARangeOfTwoCellsAsksThreeNeighbours) {
  const Record record = alone("sharks", {"sharks.access=pull", "sharks.size=4"});
  EXPECT_NEAR(number_of(record, "access_messages") / number_of(record, "looks"), 2 * 3, 0.1);
}

}  // namespace
}  // namespace oldiron
