#include <list>

#include "tests/support/bus_bench.hpp"
#include "tests/support/systemc_test.hpp"

namespace oldiron {
namespace {

using cache::Use;

class SymmetryBus : public test::SystemcTest {
 protected:
  // Each cache misses without pause, on lines of its own, for a millisecond.
  static std::vector<std::uint64_t> saturate(test::BusBench& bench, unsigned caches, Use use) {
    std::vector<std::uint64_t> served(caches);
    std::list<test::Script> scripts;
    for (unsigned node = 0; node < caches; ++node) {
      scripts.emplace_back(
          [&, node] {
            for (;; ++served[node]) {
              bench.access(node, (cache::Address{node} << 24U) + 16 * served[node], use);
            }
          },
          node);
    }
    Agenda::current().run_until(millisecond);
    return served;
  }

  static double megabytes_a_second(const test::BusBench& bench) {
    return static_cast<double>(bench.bus().bytes) / 1e3;
  }
};

TEST_F(SymmetryBus, SaturatedItCarries53MegabytesASecond) {
  test::BusBench bench("bench", 16);
  saturate(bench, 16, Use::read);
  EXPECT_NEAR(megabytes_a_second(bench), 53.3, 0.1);
}

TEST_F(SymmetryBus, WriteBacksShareTheSame53MegabytesASecond) {
  test::BusBench bench("bench", 16, {"cache.size=32"});
  saturate(bench, 16, Use::write);
  EXPECT_NEAR(static_cast<double>(bench.bus().write_backs),
              static_cast<double>(bench.bus().read_invalidates), 50);
  EXPECT_NEAR(megabytes_a_second(bench), 53.3, 0.2);
}

TEST_F(SymmetryBus, OneOutstandingReadLeavesMemorysLatencyUnused) {
  test::BusBench bench("bench", 16, {"bus.outstanding_reads=1"});
  saturate(bench, 16, Use::read);
  EXPECT_NEAR(megabytes_a_second(bench), 16 / 0.6, 0.1);
}

TEST_F(SymmetryBus, RoundRobinServesAllAlike) {
  test::BusBench bench("bench", 30);
  const auto [least, most] = std::ranges::minmax(saturate(bench, 30, Use::read));
  EXPECT_GT(least, 100);
  EXPECT_LE(most - least, 1);
}

TEST_F(SymmetryBus, AMissOnAnIdleBusAverages750Nanoseconds) {
  test::BusBench bench("bench", 1);
  Picoseconds total = 0;
  Picoseconds hit = 1;
  const test::Script script([&] {
    for (cache::Address phase = 0; phase < 10; ++phase) {
      test::Script::pass((5 + 10 * phase) * nanosecond);
      total += bench.access(0, 16 * phase, Use::read);
    }
    hit = bench.access(0, 0, Use::read);
  });
  Agenda::current().serve_until();
  EXPECT_EQ(total / 10, 750 * nanosecond);
  EXPECT_EQ(hit, 0);
}

TEST_F(SymmetryBus, AWriteBackDoesNotDelayItsRead) {
  test::BusBench bench("bench", 1, {"cache.size=16", "cache.ways=1"});
  std::vector<Picoseconds> stalls;
  const test::Script script(
      [&] { stalls = {bench.access(0, 0, Use::write), bench.access(0, 16, Use::read)}; });
  Agenda::current().serve_until();
  EXPECT_EQ(stalls.at(1), stalls.at(0));
  EXPECT_EQ(bench.bus().write_backs, 1);
}

}  // namespace
}  // namespace oldiron
