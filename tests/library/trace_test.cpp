#include <fmt/format.h>
#include <sys/resource.h>

#include <limits>

#include "library/observe/trace_file.hpp"
#include "tests/support/guests.hpp"
#include "tests/support/trace_readers.hpp"

namespace oldiron {
namespace {

using test::ChromeTrace;
using test::ValueChangeDump;
using test::Words;
using testing::HasSubstr;
using Slices = std::vector<ChromeTrace::Slice>;

constexpr const char* sharing_source = R"(
#include <oldiron.h>
#include <parallel/microtask.h>
shared volatile int total;
void add(void) {
  for (int i = 0; i < 200; i++) {
    oldiron_set_activity(OLDIRON_SYNCHRONIZE);
    m_lock();
    oldiron_set_activity(OLDIRON_WORK);
    total++;
    m_unlock();
  }
}
int main(int argc, char** argv) {
  m_set_procs(cpus_online());
  if (argc > 1) { m_fork(add); oldiron_begin_timing(); }
  m_fork(add);
  if (argc > 1) oldiron_end_timing();
  return 0;
})";

// Messages that are empty, short, long enough to ask first, to oneself and to all.
constexpr const char* ring_source = R"(
#include <nx.h>
char out[9000], in[9000];
int main(void) {
  long me = mynode(), nodes = numnodes();
  for (int round = 0; round < 12; round++) {
    long id = irecv(round, in, sizeof in);
    csend(round, out, round % 4 * 3000, (me + round) % nodes, 0);
    msgwait(id);
  }
  if (me == 0) csend(99, out, 8, -1, 0); else crecv(99, in, 8);
  gsync();
  return 0;
})";

constexpr const char* array_source = R"(
#include <cm/paris.h>
int main(void) {
  CM_init();
  CM_field_id_t x = CM_allocate_heap_field(32), y = CM_allocate_heap_field(32);
  CM_my_send_address(x);
  CM_u_lt_constant_1L(x, 100, 32);
  CM_logand_context_with_test();
  CM_send_1L(y, x, x, 32, CM_no_field);
  return CM_global_count_context() != 100;
})";

// The argument is the number of times that it changes its mind.
constexpr const char* restless_source = R"(
#include <oldiron.h>
#include <stdlib.h>
int main(int argc, char** argv) {
  for (int i = atoi(argv[1]); i > 0; i -= 2) {
    oldiron_set_activity(OLDIRON_SEARCH);
    oldiron_set_activity(OLDIRON_WORK);
  }
  return 0;
})";

const Words sharing{"run", "sharing.c", "--procs", "4"};
const Words ring{"run", "ring.c", "--machine", "delta", "--procs", "6"};
const Words array{"run", "array.c", "--machine", "cm2"};

Words operator+(Words words, const Words& more) {
  words.insert(words.end(), more.begin(), more.end());
  return words;
}

double in_ns(std::uint64_t picoseconds) { return static_cast<double>(picoseconds) / 1000; }

std::uint64_t length_ns(const Slices& slices) {
  std::int64_t sum = 0;
  for (const auto& slice : slices) sum += slice.end_ns - slice.start_ns;
  return static_cast<std::uint64_t>(sum);
}

std::uint64_t sum_of(const Slices& slices, const std::string& argument) {
  std::uint64_t sum = 0;
  for (const auto& slice : slices) sum += std::stoull(slice.arguments.at(argument));
  return sum;
}

class Trace : public testing::Test {
 protected:
  Trace() {
    write_file(folder_ / "sharing.c", sharing_source);
    write_file(folder_ / "ring.c", ring_source);
    write_file(folder_ / "array.c", array_source);
    write_file(folder_ / "restless.c", restless_source);
  }

  CommandResult oldiron(const Words& words) const { return test::command(words, folder_.path()); }

  Record record_of(Words words, int status = 0) {
    words.insert(words.begin() + 2, {"--quiet", "--json", "record.json"});
    const CommandResult result = oldiron(words);
    EXPECT_EQ(result.status, status) << result.output;
    said_ = result.output;
    Record record = record_from_json(text_of("record.json"));
    record.host_seconds = 0;
    return record;
  }
  Record traced(Words words, int status = 0) {
    words.insert(words.begin() + 2, {"--trace", "t.vcd", "--trace", "t.json"});
    return record_of(words, status);
  }

  std::string text_of(const std::string& file) const { return read_text(folder_ / file); }
  ValueChangeDump vcd() const { return ValueChangeDump(text_of("t.vcd")); }
  ChromeTrace chrome() const { return ChromeTrace(text_of("t.json")); }

  void expect_no_change(const Words& words) {
    SCOPED_TRACE(fmt::to_string(fmt::join(words, " ")));
    EXPECT_EQ(to_json(record_of(words)), to_json(traced(words + Words{"--max-size", "256KiB"})));
    EXPECT_GT(vcd().until, vcd().from);
    EXPECT_FALSE(chrome().find("", "work").empty());
  }

  ScratchFolder folder_;
  std::string said_;
};

TEST_F(Trace, BusTransactionsAndStallsAreThoseOfTheRecord) {
  const Counters counters = traced(sharing + Words{"--set", "cache.size=1KiB"}).counters;
  const ChromeTrace trace = chrome();
  const ValueChangeDump dump = vcd();
  for (const std::string kind : {"read", "read_invalidate", "invalidate", "write_back"}) {
    EXPECT_GT(counters.at("bus." + kind + "s"), 0) << kind;
    EXPECT_EQ(trace.find("bus", kind).size(), counters.at("bus." + kind + "s")) << kind;
  }
  EXPECT_EQ(dump.last_number("bus.transactions"), counters.at("bus.address_cycles"));
  const std::uint64_t stalled =
      counters.at("processors.0.stall_ns") + counters.at("processors.0.queued_ns");
  EXPECT_NEAR(in_ns(dump.time_at("processor_0.stall", "1")), stalled, 2);
  const Slices stalls = trace.find("processor 0", "stall");
  EXPECT_NEAR(length_ns(stalls), stalled, stalls.size());
  EXPECT_GT(counters.at("processors.0.synchronize_ns"), 0);
  EXPECT_NEAR(
      in_ns(dump.time_at("processor_0.activity", "synchronize")),
      counters.at("processors.0.synchronize_ns") + counters.at("processors.0.synchronize_stall_ns"),
      2);
}

TEST_F(Trace, AnInvalidationLeavesTheLineInItsMasterAlone) {
  traced(sharing);
  const Slices invalidations = chrome().find("bus", "invalidate");
  ASSERT_GT(invalidations.size(), 100);
  for (const auto& slice : invalidations) {
    std::string after = "IIII";
    const std::size_t master = std::stoul(slice.arguments.at("master"));
    after.at(master) = 'M';
    ASSERT_EQ(slice.arguments.at("after"), after);
    ASSERT_EQ(slice.arguments.at("before").at(master), 'S');
  }
}

TEST_F(Trace, EveryMessageIsAnArrowFromItsSenderToItsReceiver) {
  const Counters counters = traced(ring).counters;
  const ChromeTrace trace = chrome();
  EXPECT_EQ(trace.arrows.size(), counters.at("messages.sent"));
  EXPECT_EQ(sum_of(trace.find("", "arrive"), "bytes"), counters.at("messages.sent_bytes"));
  for (const auto& [tail, head] : trace.arrows) {
    EXPECT_EQ(head.track, "node " + tail.arguments.at("to"));
    EXPECT_EQ(tail.track, "node " + head.arguments.at("from"));
    EXPECT_GT(head.start_ns, tail.start_ns);
  }
  const ValueChangeDump dump = vcd();
  for (int node = 0; node < 6; ++node) {
    const auto signal = [&](const char* name) {
      return dump.last_number(fmt::format("node_{}.{}", node, name));
    };
    EXPECT_EQ(signal("sent"), counters.at(fmt::format("nodes.{}.sent", node)));
    EXPECT_EQ(signal("sent_bytes"), counters.at(fmt::format("nodes.{}.sent_bytes", node)));
    EXPECT_EQ(signal("arrived"), counters.at(fmt::format("nodes.{}.received", node)));
  }
}

TEST_F(Trace, LinksAreHeldAsLongAsTheRecordSays) {
  for (const Words& run : {ring, Words{"run", "ring.c", "--machine", "ipsc860", "--procs", "4"}}) {
    const Counters counters = traced(run).counters;
    EXPECT_EQ(chrome().find("", "packet").size(), counters.at("network.packets"));
    EXPECT_EQ(chrome().find("link 1-0", "").size(), counters.at("links.1-0.packets"));
    EXPECT_EQ(vcd().time_at("node_1.link_to_0", "1") / 1000, counters.at("links.1-0.busy_ns"));
  }
}

TEST_F(Trace, TheArrayShowsEachInstructionAndWhoTookPart) {
  const Counters counters = traced(array).counters;
  const ChromeTrace trace = chrome();
  EXPECT_EQ(trace.find("array", "").size(), counters.at("array.calls"));
  EXPECT_EQ(vcd().last_number("array.instructions"), counters.at("array.calls"));
  EXPECT_NEAR(in_ns(vcd().time_at("front_end.activity", "idle")), counters.at("cpu.idle_ns"), 2);
  const Slices sends = trace.find("array", "send");
  ASSERT_EQ(sends.size(), 1);
  EXPECT_EQ(sum_of(sends, "active"), 100);
  EXPECT_EQ(sum_of(sends, "messages"), counters.at("router.messages"));
  EXPECT_EQ(sum_of(sends, "petit_cycles"), counters.at("router.petit_cycles"));
}

TEST_F(Trace, ASimulatorsProgressIsShownWhereItIsFinite) {
  using timeline::Progress;
  constexpr double never = std::numeric_limits<double>::infinity();
  const observing::Recording recording{.until = 9000,
                                       .progress = {{1000, 1, 7, 30, Progress::event},
                                                    {2000, 1, 7, 12.5, Progress::rollback},
                                                    {3000, 0, 0, 10, Progress::gvt},
                                                    {4000, 1, 7, never, Progress::rollback},
                                                    {5000, 0, 0, never, Progress::gvt}}};
  const RunRequest request{.machine = load_machine("symmetry"), .procs = 2};
  for (const char* file : {"t.vcd", "t.json"}) {
    observing::write_trace(folder_ / file, recording, request, 65536);
  }
  const ValueChangeDump dump = vcd();
  EXPECT_EQ(dump.time_at("processor_1.virtual_time", "30"), 1000);
  EXPECT_EQ(dump.time_at("processor_1.virtual_time", "12.5"), 7000);
  EXPECT_EQ(dump.time_at("simulation.gvt", "10"), 6000);
  EXPECT_EQ(dump.last_number("processor_1.rollbacks"), 2);
  EXPECT_THAT(chrome().instants, testing::ElementsAre("rollback", "rollback"));
}

TEST_F(Trace, TracingChangesNoRunsRecord) {
  for (const Words& run : {sharing, ring, array, sharing + Words{"--machine", "butterfly"}}) {
    expect_no_change(run);
  }
}

TEST_F(Trace, TracingChangesNoSimulationsRecord) {
  const Words phold{"simulate", "phold", "--procs", "4", "--set", "phold.stop=10000"};
  expect_no_change(phold + Words{"--engine", "time-warp", "--machine", "symmetry"});
  expect_no_change(phold + Words{"--engine", "time-warp", "--machine", "delta"});
  expect_no_change(
      {"simulate", "logic", "--engine", "simd-conservative", "--set", "logic.vectors=4"});
}

TEST_F(Trace, BeginsWithTheTimedRegionUnlessToldOtherwise) {
  const Record record = traced(sharing + Words{"--", "timed"});
  const ValueChangeDump dump = vcd();
  const std::uint64_t end = dump.from + static_cast<std::uint64_t>(record.seconds * 1e12);
  EXPECT_GT(dump.from, 0);
  EXPECT_EQ(std::ranges::count_if(
                dump.signals.at("bus.transactions"),
                [&](const auto& change) { return change.value != "0" && change.time < end; }),
            record.counters.at("bus.address_cycles"));
  const std::string by_default = text_of("t.vcd");
  traced(sharing + Words{"--range", fmt::format("{}e-12:", dump.from), "--", "timed"});
  EXPECT_TRUE(text_of("t.vcd") == by_default);
  traced(sharing + Words{"--range", "0:", "--", "timed"});
  EXPECT_EQ(vcd().from, 0);
}

TEST_F(Trace, ARangeHasJustThatPartOfTheWhole) {
  traced(ring);
  const auto within = std::ranges::count_if(chrome().arrows, [](const auto& arrow) {
    return arrow.tail.start_ns >= 1'000'000 && arrow.head.start_ns <= 4'000'000;
  });
  ASSERT_GT(within, 0);
  traced(ring + Words{"--range", "1ms:4ms"});
  const ChromeTrace part = chrome();
  EXPECT_EQ(part.arrows.size(), within);
  EXPECT_FALSE(part.cut_short);
  EXPECT_EQ(vcd().from, 1'000'000'000);
  EXPECT_EQ(vcd().until, 4'000'000'000);
  EXPECT_EQ(said_, "");

  traced(ring + Words{"--range", "10s:"});
  EXPECT_THAT(said_, HasSubstr("t.json: has no events"));
  EXPECT_TRUE(chrome().slices.empty());
  EXPECT_EQ(vcd().until, vcd().from);
}

TEST_F(Trace, AFileCutShortIsWholeUpToItsEndAndSaysSo) {
  traced(sharing);
  const Slices whole = chrome().find("bus", "");
  const auto before = [&](std::int64_t end_ns) {
    return std::ranges::count_if(whole, [&](const auto& one) { return one.start_ns < end_ns; });
  };
  traced(sharing + Words{"--max-size", "64KiB"});
  for (const std::string file : {"t.vcd", "t.json"}) {
    EXPECT_THAT(text_of(file).size(), testing::AllOf(testing::Gt(32768), testing::Le(65536)));
    EXPECT_THAT(said_, HasSubstr(file + ": cut short at "));
  }
  const ChromeTrace trace = chrome();
  EXPECT_TRUE(trace.cut_short);
  EXPECT_THAT(trace.instants, testing::Contains(HasSubstr("cut short")));
  EXPECT_EQ(trace.find("bus", "").size(), before(trace.until_ns));
  const ValueChangeDump dump = vcd();
  EXPECT_THAT(dump.comment, HasSubstr("cut short"));
  EXPECT_EQ(dump.last_number("bus.transactions"),
            before(static_cast<std::int64_t>((dump.until + 999) / 1000)));
}

TEST_F(Trace, ARunThatIsStoppedLeavesNoArrowWithoutAHead) {
  const Record record = traced(ring + Words{"--max-time", "2ms"}, 124);
  const ChromeTrace trace = chrome();
  EXPECT_EQ(trace.until_ns, 2'000'000);
  EXPECT_EQ(trace.find("", "send").size(), record.counters.at("messages.sent"));
  EXPECT_LT(trace.arrows.size(), record.counters.at("messages.sent"));
}

TEST_F(Trace, MemoryDoesNotGrowWithTheRun) {
  ASSERT_EQ(oldiron({"cc", "restless.c", "-o", "restless"}).status, 0);
  const auto peak_kib = [&](const char* changes) {
    return std::stol(run_in_child([&] {
      traced({"run", "restless", "--max-size", "64KiB", "--", changes});
      rusage usage{};
      ::getrusage(RUSAGE_CHILDREN, &usage);
      return Answer{std::to_string(usage.ru_maxrss)};
    })[0]);
  };
  // Three million changes would take 48 MB.
  EXPECT_LT(peak_kib("3000000"), peak_kib("30000") + 4096);
  EXPECT_TRUE(chrome().cut_short);
}

TEST_F(Trace, NamesOfProgramsAndFilesCannotSpoilIt) {
  const std::string name = "a \"b\\ $end\n\xc3\xa9";
  ASSERT_EQ(oldiron({"cc", "sharing.c", "-o", name}).status, 0);
  record_of({"run", name, "--trace", name + ".VCD", "--trace", name + ".json", "--", name});
  EXPECT_GT(ValueChangeDump(text_of(name + ".VCD")).last_number("bus.transactions"), 0);
  EXPECT_FALSE(ChromeTrace(text_of(name + ".json")).find("bus", "read").empty());
}

TEST_F(Trace, RecordedMessagesReplayWithTheSameCountAndBytes) {
  const Record record = record_of(ring + Words{"--record-messages", "m.csv"});
  EXPECT_EQ(to_json(record), to_json(record_of(ring)));
  const Record replayed = record_of({"replay", "m.csv", "--format", "messages", "--procs", "6"});
  EXPECT_GT(replayed.counters.at("messages.sent"), 72);
  EXPECT_EQ(replayed.counters.at("messages.sent"), record.counters.at("messages.sent"));
  EXPECT_EQ(replayed.counters.at("messages.bytes"), record.counters.at("messages.sent_bytes"));
}

TEST_F(Trace, WhatCannotBeWrittenIsRefusedBeforeTheRun) {
  write_file(folder_ / "loud.c", "#include <stdio.h>\nint main(void) { puts(\"it ran\"); }");
  write_file(folder_ / "t.vcd", "old");
  const std::vector<std::pair<Words, const char*>> cases{
      {{"--trace", "t.txt"}, "ends in .vcd"},
      {{"--trace", "absent/t.vcd"}, "absent/t.vcd"},
      {{"--trace", "t.vcd", "--trace", "./t.vcd"}, "cannot share"},
      {{"--trace", "t.vcd", "--range", "2ms:1ms"}, "ends before it begins"},
      {{"--trace", "t.vcd", "--range", "soon:"}, "--range cannot be"},
      {{"--trace", "t.vcd", "--max-size", "1KiB"}, "--max-size cannot be"},
      {{"--trace", "t.vcd", "--max-size", "64KiB", "--machine", "delta", "--procs", "512"},
       "raise --max-size"},
      {{"--record-messages", "m.csv"}, "symmetry passes no messages"}};
  for (const auto& [options, complaint] : cases) {
    const CommandResult result = oldiron(Words{"run", "loud.c"} + options);
    EXPECT_EQ(result.status, 2) << complaint;
    EXPECT_THAT(result.output, HasSubstr(complaint));
    EXPECT_THAT(result.output, testing::Not(HasSubstr("it ran")));
  }
  EXPECT_EQ(text_of("t.vcd"), "old");
}

}  // namespace
}  // namespace oldiron
