#include <fmt/format.h>

#include <cstdlib>
#include <random>

#include "platforms/cache/tag_array.hpp"
#include "tests/support/guests.hpp"

namespace oldiron {
namespace {

using test::count_of;
using test::Words;
using testing::HasSubstr;

Record verified(const Simulation& simulation, const Words& settings) {
  Record record = simulate(simulation);
  EXPECT_TRUE(record.simulation && record.simulation->verified)
      << fmt::format("{} of {}, {}: {}", simulation.procs, simulation.machine.name,
                     fmt::join(settings, " "), record.diagnosis);
  return record;
}

Record by_prefix(const Words& settings) {
  return verified(test::simulation_of("cm2", "gg1", "prefix", 4096, settings), settings);
}

Record by_partition(const std::string& machine, unsigned procs, const Words& settings) {
  return verified(test::simulation_of(machine, "cache-trace", "time-partition", procs, settings),
                  settings);
}

double mean_wait(const Record& record) {
  return std::get<double>(test::result_of(record, "mean_wait"));
}

TEST(Prefix, MatchesLindleysRecurrenceWhereverTheBatchesEnd) {
  for (const int jobs : {1, 4095, 4096, 4097, 13000}) {
    const Record record = by_prefix({fmt::format("gg1.jobs={}", jobs), "prefix.vp_ratio=1",
                                     "gg1.load=0.95", "gg1.service=uniform"});
    EXPECT_EQ(count_of(record, "events"), 2 * jobs);
    EXPECT_EQ(count_of(record, "batches"), (jobs + 4095) / 4096);
  }
}

TEST(Prefix, KeepsTimesBeyond32Bits) {
  const Record record = by_prefix({"gg1.jobs=30000", "gg1.load=0.01", "prefix.vp_ratio=2"});
  EXPECT_EQ(count_of(record, "vp_ratio"), 2);
}

TEST(Prefix, WaitsGrowEvenlyInAnOverloadedQueueWithoutChance) {
  // Job n, from 0, waits for n halves of a service time.
  const Record record = by_prefix({"gg1.jobs=10001", "gg1.load=2", "prefix.vp_ratio=1",
                                   "gg1.interarrival=constant", "gg1.service=constant"});
  EXPECT_DOUBLE_EQ(mean_wait(record), 2500);
}

TEST(Prefix, MeanWaitIsPollaczekAndKhinchines) {
  constexpr double load = 0.5;
  for (const auto& [service, second_moment] :
       {std::pair{"exponential", 2.0}, {"constant", 1.0}, {"uniform", 4.0 / 3}}) {
    const Record record = by_prefix({"gg1.jobs=200000", fmt::format("gg1.load={}", load),
                                     fmt::format("gg1.service={}", service)});
    const double expected = load * second_moment / (2 * (1 - load));
    EXPECT_NEAR(mean_wait(record), expected, 0.04 * expected) << service;
  }
}

TEST(TimePartition, MatchesTheSequentialEngineOnEveryMachine) {
  std::mt19937 random(6);
  const auto one_of = [&](const Words& words) { return words[random() % words.size()]; };
  const std::vector<std::pair<std::string, std::vector<unsigned>>> machines{
      {"symmetry", {1, 2, 7, 13}},
      {"butterfly", {3, 5, 17}},
      {"delta", {1, 3, 9, 15}},
      {"ipsc860", {2, 8, 16}}};
  for (const auto& [machine, counts] : machines) {
    for (const unsigned procs : counts) {
      by_partition(
          machine, procs,
          {"cache-trace.references=" + one_of({"300", "2000", "9001"}),
           "cache-trace.size=" + one_of({"256", "2KiB"}),
           "cache-trace.ways=" + one_of({"1", "2", "8"}), "cache-trace.line=" + one_of({"4", "32"}),
           "cache-trace.footprint=" + one_of({"1KiB", "8KiB"})});
    }
  }
}

TEST(TimePartition, AStateCrossesEmptyStretchesOnePassAtATime) {
  for (const char* machine : {"symmetry", "delta"}) {
    const Record record =
        by_partition(machine, 9, {"cache-trace.references=3", "cache-trace.footprint=4"});
    EXPECT_EQ(count_of(record, "misses"), 1);
    EXPECT_GT(count_of(record, "fix_up_passes"), 2);
  }
}

TEST(TimePartition, LongStretchesNeedOneShortFixUp) {
  const Record record =
      by_partition("delta", 4, {"cache-trace.references=40000", "cache-trace.size=512"});
  EXPECT_EQ(count_of(record, "fix_up_passes"), 1);
  EXPECT_GE(count_of(record, "simulated_again"), 3 * 512 / 16);  // each line must be filled
  EXPECT_LT(count_of(record, "simulated_again"), 4000);
  EXPECT_GT(record.simulation->speedup, 2);
}

class DinFile : public testing::Test {
 protected:
  Words holding(const std::string& text) const {
    write_file(folder_ / "trace.din", text);
    return {"cache-trace.source=" + (folder_ / "trace.din").string()};
  }

  static std::string error_with(const Words& settings) {
    return test::error_of([&] {
      test::simulation_of("delta", "cache-trace", "time-partition", 2, settings).check();
    });
  }

 private:
  ScratchFolder folder_;
};

TEST_F(DinFile, MissesAreThoseOfTheHardwaresTagArray) {
  std::mt19937 random(1);
  cache::TagArray tags({.bytes = 8192, .ways = 4, .line_bytes = 16});
  std::string text;
  int misses = 0;
  for (int i = 0; i < 8000; ++i) {
    const std::uint32_t address = 0xffffffff - random() % 16384;
    text += fmt::format("{} {}{:x} ignored\r\n", i % 4, i % 3 == 0 ? "0x" : "", address);
    cache::TagArray::Line* line = tags.find(address);
    if (line == nullptr) {
      ++misses;
      line = &(tags.victim(address) = {tags.line_of(address), cache::State::shared});
    }
    tags.touch(*line, address);
  }
  EXPECT_EQ(count_of(by_partition("delta", 5, holding(text)), "misses"), misses);
}

TEST_F(DinFile, DinerosMatrixMultiplyHasItsKnownMisses) {
  const char* data = std::getenv("OLDIRON_DATA");
  const auto file = std::filesystem::path(data ? data : "") / "traces/dinero/mm.32.din.xz";
  if (data == nullptr || !exists(file)) GTEST_SKIP() << "OLDIRON_DATA has no Dinero trace";
  const Record record = by_partition(
      "delta", 7, holding(run_command({"xz", "-dc", file.string()}, Output::capture).output));
  EXPECT_EQ(count_of(record, "events"), 265775);
  EXPECT_EQ(count_of(record, "misses"), 20248);
}

TEST_F(DinFile, BadInputIsNamed) {
  EXPECT_THAT(error_with(holding("0 10\n4 20\n")), HasSubstr("trace.din:2: the label '4'"));
  EXPECT_THAT(error_with(holding("0\n")), HasSubstr("trace.din:1: '0' is not a label and"));
  EXPECT_THAT(error_with(holding("0 1g\n")), HasSubstr("'1g' is not a hexadecimal"));
  EXPECT_THAT(error_with(holding("0 100000000\n")), HasSubstr("at most 32 bits"));
  EXPECT_THAT(error_with(holding("\n")), HasSubstr("no references"));
  EXPECT_THAT(error_with({"cache-trace.size=32"}), HasSubstr("less than one set"));
}

}  // namespace
}  // namespace oldiron
