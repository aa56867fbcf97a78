#include <fmt/format.h>

#include <random>

#include "base/csv.hpp"
#include "base/text.hpp"
#include "tests/support/guests.hpp"

namespace oldiron {
namespace {

using test::Words;
using testing::ElementsAre;
using testing::HasSubstr;

const Words protocols{"symmetry", "msi", "mesi", "moesi", "dragon", "write-through"};

Record replay(Words words, const Words& settings = {}) {
  words.insert(words.begin(), {"replay", "--quiet", "--json", "-"});
  for (const std::string& setting : settings) words.insert(words.end(), {"--set", setting});
  const CommandResult result = test::command(words);
  if (result.status != 0) throw std::runtime_error(result.output);
  return record_from_json(result.output);
}

std::vector<std::uint64_t> counts(const Record& record, const std::string& group,
                                  const Words& names) {
  std::vector<std::uint64_t> values;
  for (const std::string& name : names) values.push_back(record.counters.at(group + name));
  return values;
}

std::vector<std::uint64_t> classes(const Record& record, const std::string& group = "cache.") {
  return counts(record, group,
                {"cold_misses", "capacity_misses", "conflict_misses", "true_sharing_misses",
                 "false_sharing_misses"});
}

std::uint64_t misses(const Record& record) {
  return record.counters.at("cache.read_misses") + record.counters.at("cache.write_misses");
}

class Replay : public testing::Test {
 protected:
  std::string file(const std::string& text) {
    const std::filesystem::path path = folder_ / fmt::format("trace{}", files_++);
    write_file(path, text);
    return path;
  }

  static std::string random_trace(int references, const char* line_end = "\n") {
    std::mt19937 random(1);
    std::string text;
    for (int i = 0; i < references; ++i) {
      const auto bits = random();
      text += fmt::format("{} {} {:x}{}", bits % 4, bits / 4 % 3 == 0 ? 'w' : 'r', random() % 1024,
                          line_end);
    }
    return text;
  }

  static std::string refusal(Words words) {
    words.insert(words.begin(), "replay");
    const CommandResult result = test::command(words);
    EXPECT_EQ(result.status, 2);
    return result.output;
  }

 private:
  ScratchFolder folder_;
  int files_ = 0;
};

class CourseTraces : public testing::Test {
 protected:
  void SetUp() override {
    const char* data = std::getenv("OLDIRON_DATA");
    if (data != nullptr) folder = std::filesystem::path(data) / "traces";
    if (!exists(folder)) GTEST_SKIP() << "OLDIRON_DATA has no traces";
  }
  std::filesystem::path folder;
};

TEST_F(CourseTraces, NcsuGivesEveryExpectedCount) {
  const CsvTable table(read_text(folder / "ncsu506/expected.csv"), "expected.csv");
  ASSERT_EQ(table.rows().size(), 16);
  Record record;
  for (const CsvTable::Row& row : table.rows()) {
    std::filesystem::path trace = folder / "ncsu506" / row.text("trace");
    if (!exists(trace)) trace += ".xz";
    if (row.text("cache") == "0") {
      record = replay({trace}, {"cache.size=8192", "cache.ways=8", "cache.line=64",
                                "cache.protocol=" + row.text("protocol")});
    }
    for (const auto& [column, value] : row.cells) {
      if (column == "trace" || column == "protocol") continue;
      EXPECT_EQ(record.counters.at("caches." + row.text("cache") + "." + column),
                std::stoull(value))
          << row.place << " " << column;
    }
  }
}

TEST_F(CourseTraces, DineroGivesItsReferencesAndMisses) {
  const Record record = replay({folder / "dinero/mm.32.din.xz", "--format", "din"},
                               {"cache.size=8KiB", "cache.ways=4"});
  EXPECT_EQ(record.counters.at("cache.reads") + record.counters.at("cache.writes"), 265775);
  EXPECT_EQ(misses(record), 20248);
}

TEST_F(CourseTraces, LackeyGivesTheCacheLabsCounts) {
  int checked = 0;
  for (const std::string& line : split(read_text(folder / "lackey/expected.txt"), '\n')) {
    if (line.empty() || line[0] == '#') continue;
    const Words cells = split(line, ' ');
    const auto cell = [&](std::size_t index) { return std::stoull(cells.at(index)); };
    const Record record =
        replay({folder / "lackey" / cells[0]},
               {fmt::format("cache.size={}", cell(2) << (cell(1) + cell(3))),
                "cache.ways=" + cells[2], fmt::format("cache.line={}", 1U << cell(3))});
    EXPECT_EQ(record.counters.at("cache.reads") + record.counters.at("cache.writes"),
              cell(4) + cell(5));
    EXPECT_EQ(misses(record), cell(5)) << line;
    EXPECT_EQ(record.counters.at("cache.evictions"), cell(6)) << line;
    ++checked;
  }
  EXPECT_EQ(checked, 6);
}

TEST_F(Replay, MissesHaveTheClassesThatTheSamplesName) {
  const Record sharing = replay({resource("traces/samples/sharing.ncsu")}, {"cache.protocol=mesi"});
  EXPECT_THAT(classes(sharing, "caches.0."), ElementsAre(1, 0, 0, 1, 0));
  EXPECT_THAT(classes(sharing, "caches.1."), ElementsAre(1, 0, 0, 1, 1));
  EXPECT_THAT(classes(replay({resource("traces/samples/conflict.din"), "--format", "din"},
                             {"cache.size=32", "cache.ways=1"})),
              ElementsAre(4, 1, 1, 0, 0));
}

TEST_F(Replay, EveryMissHasOneClassAndEveryTransactionCrossesTheBus) {
  const std::string trace = file(random_trace(5000));
  for (const std::string& protocol : protocols) {
    SCOPED_TRACE(protocol);
    const Record record =
        replay({trace, "--timed"}, {"cache.size=256", "cache.protocol=" + protocol});
    const auto count = [&](const char* name) { return record.counters.at(name); };
    EXPECT_EQ(record.procs, 4);
    EXPECT_EQ(count("cache.reads") + count("cache.writes"), 5000);
    const std::vector<std::uint64_t> parts = classes(record);
    EXPECT_EQ(parts[0] + parts[1] + parts[2] + parts[3] + parts[4], misses(record));
    EXPECT_EQ(count("bus.updates"), count("cache.updates"));
    EXPECT_EQ(count("bus.reads") + count("bus.read_invalidates") + count("bus.write_throughs"),
              count("cache.cache_to_cache") + count("cache.memory_transactions") -
                  count("cache.writebacks"));
    EXPECT_EQ(record.seconds, replay({trace, "--timed", "--procs", "4"},
                                     {"cache.size=256", "cache.protocol=" + protocol})
                                  .seconds);
  }
}

TEST_F(Replay, AProducerAndAConsumerCostWhatEachProtocolSays) {
  const std::string trace = file("0 w 0\n1 r 0\n0 w 0\n1 r 0\n2 w 0\n");
  const auto under = [&](const std::string& protocol) {
    return counts(replay({trace}, {"cache.protocol=" + protocol}), "cache.",
                  {"read_misses", "write_misses", "writebacks", "invalidations", "updates"});
  };
  EXPECT_THAT(under("symmetry"), ElementsAre(2, 3, 2, 4, 0));
  EXPECT_THAT(under("msi"), ElementsAre(2, 2, 2, 3, 0));
  EXPECT_THAT(under("mesi"), ElementsAre(2, 2, 2, 3, 0));
  EXPECT_THAT(under("moesi"), ElementsAre(2, 2, 0, 3, 0));
  EXPECT_THAT(under("dragon"), ElementsAre(1, 2, 0, 0, 2));
  EXPECT_THAT(under("write-through"), ElementsAre(2, 3, 0, 2, 0));
}

TEST_F(Replay, ReplacementFollowsItsPolicy) {
  const auto under = [&](const std::string& trace, const std::string& policy,
                         const char* seed = "1") {
    return misses(
        replay({trace, "--seed", seed}, {"cache.size=32", "cache.replacement=" + policy}));
  };
  const std::string reuse = file("0 r 0\n0 r 10\n0 r 0\n0 r 20\n0 r 0\n");
  EXPECT_EQ(under(reuse, "lru"), 3);
  EXPECT_EQ(under(reuse, "fifo"), 4);
  std::string text;
  for (int i = 0; i < 3000; ++i) text += fmt::format("0 r {}0\n", i % 3);
  const std::string cycle = file(text);
  EXPECT_EQ(under(cycle, "lru"), 3000);
  // After a miss, the next reference hits half of the time.
  EXPECT_NEAR(static_cast<double>(under(cycle, "random")), 2000, 100);
  EXPECT_EQ(under(cycle, "random"), under(cycle, "random"));
  EXPECT_NE(under(cycle, "random"), under(cycle, "random", "2"));
}

TEST_F(Replay, TimeIsClocksAndStalls) {
  // The first reference ends on a bus edge at 500 ns; arbitration, address, memory and data follow.
  const Record record =
      replay({file("2 0x7\n0 0x40\n1 0x44\n"), file("2 0x2\n"), "--format", "cs4223"});
  EXPECT_EQ(record.procs, 2);
  EXPECT_DOUBLE_EQ(record.seconds, (500 + 100 + 100 + 300 + 200 + 62.5) * 1e-9);
}

TEST_F(Replay, SpellingAndPackingChangeNoCount) {
  const Counters plain = replay({file("0 r ab\n1 w ffffffff000000ab\n1 w a0\n")}).counters;
  EXPECT_EQ(plain.at("caches.1.write_misses"), 2);
  for (const char* text : {"\xef\xbb\xbf"
                           "0 R 0xAB\r\n\r\n1\tW\t0XFFFFFFFF000000AB \r\n 1  w  a0",
                           "0 r ab\r1 w 00ffffffff000000ab\r1 w a0\r"}) {
    EXPECT_EQ(replay({file(text)}).counters, plain);
  }
  const std::string trace = file(random_trace(30000));
  const Counters expected = replay({trace}).counters;
  for (const char* packer : {"cat", "gzip", "xz"}) {
    const CommandResult piped = run_command(
        {"sh", "-c",
         R"((head -n 99 "$2" | $1; tail -n +100 "$2" | $1) | "$0" replay - --quiet --json -)",
         OLDIRON_COMMAND, packer, trace},
        Output::capture);
    EXPECT_EQ(record_from_json(piped.output).counters, expected) << packer;
  }
}

TEST_F(Replay, BadInputIsNamed) {
  const std::string late = file(random_trace(30000, "\r\n") + "0 x 10\r\n");
  EXPECT_THAT(refusal({late}), HasSubstr(late + ":30001: '0 x 10'"));
  EXPECT_THAT(refusal({late, "--timed"}), HasSubstr(late + ":30001:"));
  EXPECT_THAT(refusal({file("0 r 0\n\n2 r 0\n"), "--procs", "2"}), HasSubstr(":3:"));
  EXPECT_THAT(refusal({file("0 r 10000000000000000\n")}), HasSubstr("64 bits"));
  EXPECT_THAT(refusal({file("2 0x10\n")}), HasSubstr("din or cs4223"));
  EXPECT_THAT(refusal({file(std::string(70000, '0'))}), HasSubstr("longer than"));
  EXPECT_THAT(refusal({file("\x1f\x8b\x08")}), HasSubstr("cut short"));
  EXPECT_THAT(refusal({late, "--machine", "cm2"}), HasSubstr("need symmetry"));
}

TEST_F(Replay, MessagesTakeTheirHopsAndBytesAndWaitForALink) {
  const auto latencies = [&](const std::string& rows) {
    return counts(replay({file("Source;destination;bytes;time_ns\r\n" + rows), "--format",
                          "messages", "--procs", "16"}),
                  "messages.", {"latency_ns", "longest_latency_ns"});
  };
  // 100 ns a hop, and 40 ns a byte of data and header.
  EXPECT_THAT(latencies("0;3;92;0\n1;3;92;50000"), ElementsAre(4300 + 4200, 4300));
  EXPECT_GT(latencies("0;3;92;0\n1;3;92;0")[1], 8000);
  EXPECT_THAT(refusal({file("time_ns,source,destination,bytes\n5,0,1,8\n4,0,1,8\n"), "--format",
                       "messages", "--procs", "4"}),
              HasSubstr(":3: time_ns goes back"));
}

TEST_F(Replay, TrafficStartsAtTheUnloadedLatencyAndSaturatesAtItsBottleneck) {
  const auto curve = [](const char* pattern) {
    return CsvTable(test::command({"replay", "--traffic", pattern, "--procs", "16"}).output,
                    pattern)
        .rows();
  };
  // Two nodes of a 4 by 4 mesh are 8/3 hops apart on average.
  EXPECT_NEAR(curve("uniform").front().number("mean_latency_ns"), 72 * 40 + 800.0 / 3, 100);
  // Three nodes share a link; and node 0 gets a fifth and a fifteenth of the rest from 15 others.
  EXPECT_NEAR(curve("transpose").back().number("accepted_load"), 64.0 / 72 / 3, 0.03);
  // Worms that wait for the hot spot block others, so its own channel is only a bound.
  EXPECT_THAT(curve("hot-spot").back().number("accepted_load") / (64.0 / 72 / 3.8),
              testing::AllOf(testing::Gt(0.5), testing::Lt(1)));
}

constexpr const char* counting_workers = R"(
  #include <parallel/microtask.h>
  #include <parallel/parallel.h>
  #include <oldiron.h>
  static slock_t lock;
  static int total;
  static volatile int own[4] __attribute__((aligned(16)));
  static void work(void) {
    for (int i = 0; i < 200; ++i) {
      ++own[m_get_myid()];
      s_lock(&lock);
      ++total;
      s_unlock(&lock);
      if (i % 10 == 0) m_sync();
    }
  }
  int main(void) {
    m_set_procs(4);
    m_fork(work);
    m_kill_procs();
    return total != 800;
  })";

// At quantum=0 there is no hit filter, and no processor sleeps through its polling.
TEST(ProgramsOnEveryProtocol, TheHitFilterChangesNothingOnOneProcessorAndLittleOnFour) {
  const test::Guest guest("workers.c", counting_workers);
  const test::Guest alone("alone.c", "#include <stdio.h>\nint main(void) { printf(\"%f\", 0.5); }");
  for (const std::string& protocol : protocols) {
    SCOPED_TRACE(protocol);
    const std::string chosen = "cache.protocol=" + protocol;
    for (const std::string policy : {"lru", "fifo", "random"}) {
      Words settings{chosen, "cache.size=1KiB", "cache.replacement=" + policy};
      const Counters filtered = alone.run({.settings = settings}).record.counters;
      settings.emplace_back("quantum=0");
      EXPECT_EQ(filtered, alone.run({.settings = settings}).record.counters) << policy;
    }
    const Record quick = guest.run({.procs = 4, .settings = {chosen, "quantum=1us"}}).record;
    const Record exact =
        guest.run({.procs = 4, .settings = {chosen, "quantum=0", "cache.classify=always"}}).record;
    EXPECT_EQ(quick.exit_status, 0);
    EXPECT_NEAR(quick.seconds / exact.seconds, 1, 0.1);
    EXPECT_EQ(exact.counters.at("cache.false_sharing_misses") > 100, protocol != "dragon");
  }
}

}  // namespace
}  // namespace oldiron
