#include <fmt/format.h>

#include <list>
#include <random>

#include "tests/support/bus_bench.hpp"
#include "tests/support/systemc_test.hpp"

namespace oldiron {
namespace {

using cache::Use;

// Two caches' states as letters, before and after the first one reads or writes.
struct Transition {
  std::string_view before;
  Use use;
  std::string_view after;
  unsigned address_cycles;
  unsigned data_cycles;
  unsigned from_other_cache;
};

class Coherence : public test::SystemcTest {
 protected:
  static std::string states(test::BusBench& bench, cache::Address line, unsigned caches) {
    std::string letters;
    for (unsigned node = 0; node < caches; ++node) {
      letters += "ISPM"[static_cast<int>(bench.state(node, line))];
    }
    return letters;
  }

  // The caches hold one line each, so any other line evicts it.
  static void bring_about(test::BusBench& bench, cache::Address line, std::string_view wanted) {
    const bool shared = wanted.find('S') != std::string_view::npos;
    for (unsigned node = 0; node < 2; ++node) {
      if (shared || wanted[node] != 'I') {
        bench.access(node, line, wanted[node] == 'M' ? Use::write : Use::read);
      }
    }
    for (unsigned node = 0; node < 2; ++node) {
      if (wanted[node] == 'I') bench.access(node, line + 16UL * (node + 1), Use::read);
    }
    test::Script::pass(10 * microsecond);
  }

  static void expect(const std::string& protocol, std::vector<Transition> transitions) {
    transitions.insert(transitions.end(), {{"II", Use::read, "PI", 1, 2, 0},
                                           {"II", Use::write, "MI", 1, 2, 0},
                                           {"PI", Use::read, "PI", 0, 0, 0},
                                           {"PI", Use::write, "MI", 0, 0, 0},
                                           {"MI", Use::read, "MI", 0, 0, 0},
                                           {"MI", Use::write, "MI", 0, 0, 0},
                                           {"SS", Use::read, "SS", 0, 0, 0},
                                           {"SS", Use::write, "MI", 1, 0, 0},
                                           {"SI", Use::read, "SI", 0, 0, 0},
                                           {"SI", Use::write, "MI", 1, 0, 0},
                                           {"IM", Use::write, "MI", 1, 2, 1}});
    test::BusBench bench("bench", 2,
                         {"cache.protocol=" + protocol, "cache.size=16", "cache.ways=1"});
    cache::Address line = 0;
    const test::Script script([&] {
      for (const Transition& transition : transitions) {
        SCOPED_TRACE(fmt::format("{} {}", transition.use == Use::read ? "read in" : "write in",
                                 transition.before));
        bring_about(bench, line += 0x100, transition.before);
        EXPECT_EQ(states(bench, line, 2), transition.before);
        const symmetry::BusCounters before = bench.bus();
        const std::uint64_t supplied = bench.counters(0).cache_to_cache;
        bench.access(0, line, transition.use);
        EXPECT_EQ(states(bench, line, 2), transition.after);
        EXPECT_EQ(bench.bus().address_cycles - before.address_cycles, transition.address_cycles);
        EXPECT_EQ(bench.bus().data_cycles - before.data_cycles, transition.data_cycles);
        EXPECT_EQ(bench.counters(0).cache_to_cache - supplied, transition.from_other_cache);
      }
    });
    Agenda::current().serve_until();
    EXPECT_EQ(line, 0x100 * transitions.size());
  }

  static constexpr unsigned random_caches = 6;
  static constexpr cache::Address random_lines = 12;

  static void expect_one_writer_or_many_readers(test::BusBench& bench) {
    for (std::uint32_t line = 0; line < 16 * random_lines; line += 16) {
      const std::string letters = states(bench, line, random_caches);
      const bool has_only_copy = letters.find_first_of("PM") != std::string::npos;
      ASSERT_TRUE(!has_only_copy || std::ranges::count(letters, 'I') == random_caches - 1)
          << letters;
      for (unsigned node = 0; node < random_caches; ++node) {
        ASSERT_TRUE(!bench.filter(node).hits<cpu::Access::write>(line, 4) || letters[node] == 'M');
        ASSERT_TRUE(!bench.filter(node).hits<cpu::Access::read>(line, 4) || letters[node] != 'I');
      }
    }
  }

  static void run_random_traffic(const std::string& protocol) {
    test::BusBench bench("bench", random_caches, {"cache.protocol=" + protocol, "cache.size=128"});
    std::mt19937 random(7);
    std::list<test::Script> scripts;
    unsigned accesses = 0;
    for (unsigned node = 0; node < random_caches; ++node) {
      scripts.emplace_back(
          [&, node] {
            for (int i = 0; i < 4000 && !HasFailure(); ++i, ++accesses) {
              test::Script::pass(random() % 900 * nanosecond);
              bench.access(node, random() % (16 * random_lines),
                           random() % 3 == 0 ? Use::write : Use::read);
              expect_one_writer_or_many_readers(bench);
            }
          },
          node);
    }
    Agenda::current().serve_until();
    EXPECT_EQ(accesses, 4000 * random_caches);
    EXPECT_GT(bench.bus().invalidates, 100);
    EXPECT_GT(bench.bus().write_backs, 10);
  }
};

TEST_F(Coherence, EveryTransitionOfTheSymmetry) {
  expect("symmetry", {{"IP", Use::read, "SS", 1, 2, 0},
                      {"IS", Use::read, "SS", 1, 2, 0},
                      {"IM", Use::read, "PI", 1, 2, 1},
                      {"IP", Use::write, "MI", 1, 2, 0},
                      {"IS", Use::write, "MI", 1, 2, 0}});
}

TEST_F(Coherence, EveryTransitionOfMesi) {
  expect("mesi", {{"IP", Use::read, "SS", 1, 2, 1},
                  {"IS", Use::read, "SS", 1, 2, 1},
                  {"IM", Use::read, "SS", 1, 2, 1},
                  {"IP", Use::write, "MI", 1, 2, 1},
                  {"IS", Use::write, "MI", 1, 2, 1}});
}

TEST_F(Coherence, AnInvalidateThatLosesItsLineFetchesItAgain) {
  test::BusBench bench("bench", 2);
  std::list<test::Script> scripts;
  for (unsigned node = 0; node < 2; ++node) {
    scripts.emplace_back(
        [&, node] {
          bench.access(node, 0, Use::read);
          Task::running().wait_until(10 * microsecond);
          bench.access(node, 0, Use::write);
        },
        node);
  }
  Agenda::current().serve_until();
  EXPECT_EQ(bench.bus().invalidates, 1);
  EXPECT_EQ(bench.bus().read_invalidates, 1);
}

TEST_F(Coherence, RandomTrafficKeepsOneWriterOrManyReadersOnTheSymmetry) {
  run_random_traffic("symmetry");
}
TEST_F(Coherence, RandomTrafficKeepsOneWriterOrManyReadersUnderMesi) { run_random_traffic("mesi"); }

}  // namespace
}  // namespace oldiron
