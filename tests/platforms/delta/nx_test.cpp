#include <fmt/format.h>

#include <sstream>

#include "tests/support/guests.hpp"

namespace oldiron {
namespace {

using test::Guest;
using testing::AllOf;
using testing::HasSubstr;

RunResult run_on(const Guest& guest, const char* machine, unsigned procs,
                 const test::Words& settings = {}, const test::Words& arguments = {}) {
  return guest.run({.procs = procs,
                    .settings = settings,
                    .arguments = arguments,
                    .max_seconds = 60,
                    .machine = machine});
}

// The body of main, on line 1, with `me` and a large `buffer` at hand.
Guest program(const std::string& body) {
  return {"nx.c",
          fmt::format(
              "static char buffer[1 << 20]; int main(int n, char** a) {{ long me = mynode(); {} }}",
              body),
          {"-w", "-include", "nx.h", "-include", "stdio.h", "-include", "stdlib.h", "-include",
           "string.h", "-include", "oldiron.h"}};
}

TEST(Nx, EveryCallGivesWhatItMust) {
  const Guest guest = Guest::from_file("nx_tour.c");
  for (const char* algorithm : {"nx.global=tree", "nx.global=exchange", "nx.global=linear"}) {
    for (const auto& [procs, expected] :
         {std::pair{1U, "ok 1x1 0"}, {2U, "ok 1x2 1"}, {7U, "ok 1x7 3"}, {24U, "ok 4x6 5"}}) {
      for (const char* setting : {"mesh.jitter=0", "mesh.jitter=300us", "nx.buffers=2000"}) {
        const RunResult result = run_on(guest, "delta", procs, {algorithm, setting});
        EXPECT_EQ(result.console_output, expected)
            << algorithm << " " << setting << " " << result.record.diagnosis;
      }
    }
    EXPECT_EQ(run_on(guest, "ipsc860", 16, {algorithm}).console_output, "ok 1x16 4");
  }
  EXPECT_EQ(run_on(guest, "delta", 512).console_output, "ok 16x32 9");
  EXPECT_EQ(run_on(guest, "delta", 12, {"mesh.shape=6x2"}).console_output, "ok 6x2 4");
}

// In the style of 1992. Prints the one-way microseconds for each length.
const char* const echo = R"(
#include <stdio.h>
#include <cube.h>
char *malloc();
double dclock();
int lengths[] = {0, 100, 1000, 10000};
double echo(buf, len, peer) char *buf; int len, peer; {
  int i;
  double start = dclock();
  for (i = 0; i < 50; i++) {
    if (mynode() == 0) csend(1, buf, len, peer, 0);
    crecv(1, buf, len);
    if (mynode() != 0) csend(1, buf, len, 0, 0);
  }
  return (dclock() - start) * 1e6 / 100;
}
main(argc, argv) int argc; char **argv; {
  int i, peer = atoi(argv[1]);
  char *buf = malloc(10000);
  double t;
  for (i = 0; i < 4 && (mynode() == 0 || mynode() == peer); i++) {
    t = echo(buf, lengths[i], peer);
    if (mynode() == 0) printf("%f\n", t);
  }
})";

std::array<double, 4> echo_times(const Guest& guest, const char* machine, unsigned peer) {
  std::istringstream output(run_on(guest, machine, 64, {}, {std::to_string(peer)}).console_output);
  std::array<double, 4> times{};
  for (double& time : times) output >> time;
  return times;
}

// The bands and fits are unverified figures, so this is a check of plausibility.
TEST(NxTiming, EchoTimesLieInTheirBands) {
  const Guest guest("echo.c", echo, {"-w"});
  const auto within = [](double low, double high) {
    return AllOf(testing::Ge(low), testing::Le(high));
  };
  EXPECT_THAT(
      echo_times(guest, "delta", 1),
      testing::ElementsAre(within(61, 77), within(80, 91), within(152, 280), within(870, 1610)));
  for (const auto& [peer, hops] : {std::pair{1U, 1}, {63U, 6}}) {
    const std::array<double, 4> times = echo_times(guest, "ipsc860", peer);
    const std::array<double, 4> fit{75.0 + 11 * (hops - 1), 115.0 + 11 * (hops - 1),
                                    536.0 + 33 * (hops - 1), 4136.0 + 33 * (hops - 1)};
    for (std::size_t i = 0; i < fit.size(); ++i) EXPECT_NEAR(times[i] / fit[i], 1, 0.03);
  }
}

TEST(NxTiming, SwappingHalvesIsSlowerThanSwappingNeighbours) {
  const Guest guest =
      program(R"(long id = irecv(1, buffer, 100000); gsync(); oldiron_begin_timing();
    csend(1, buffer, 100000, me ^ atoi(a[1]), 0); msgwait(id); oldiron_end_timing();)");
  const Record neighbours = run_on(guest, "delta", 256, {}, {"1"}).record;
  const Record halves = run_on(guest, "delta", 256, {}, {"8"}).record;
  // Each node copies 200,000 bytes at 10 MB/s. Eight streams share the middle link's 25 MB/s.
  EXPECT_NEAR(neighbours.seconds, 0.020, 0.001);
  EXPECT_GT(halves.seconds, 8 * 100000 / 25e6);
  EXPECT_GT(halves.counters.at("links.7-8.wait_ns"), 0);
  EXPECT_EQ(neighbours.counters.at("links.0-1.wait_ns"), 0);
}

TEST(NxTiming, ArrivalsTakeTheTimeOfABusyNode) {
  const Guest guest = program(R"(if (me) { csend(1, buffer, atoi(a[1]), 0, 0); return 0; }
    oldiron_begin_timing(); oldiron_spin(8000000); oldiron_end_timing();)");
  const double disturbed = run_on(guest, "delta", 2, {}, {"500000"}).record.seconds;
  EXPECT_NEAR(disturbed - run_on(guest, "delta", 2, {}, {"0"}).record.seconds, 500000 / 10e6, 1e-4);
}

TEST(NxTiming, AProbeTakesItsTimeAndWaitingTakesNoInstructions) {
  const Guest probing = program(
      "oldiron_begin_timing(); for (int i = 0; i < 1000; ++i) iprobe(1); oldiron_end_timing();");
  EXPECT_NEAR(run_on(probing, "delta", 1).record.seconds, 1000 * 10e-6, 5e-4);
  const Guest waiting = program(
      "oldiron_begin_timing(); if (!me) oldiron_spin(2000000000); gsync(); oldiron_end_timing();");
  const Record record = run_on(waiting, "delta", 64).record;
  EXPECT_NEAR(record.seconds, 50, 0.01);
  EXPECT_LT(record.instructions, 64 * 2000);
}

TEST(NxTiming, ANodeRunsAsAnI860) {
  const auto clocks_of = [](const std::string& body) {
    const Guest guest = program(fmt::format(R"(oldiron_begin_timing();
      __asm__ volatile(".rept 1000; {}; .endr" : : "S"(buffer) : "eax", "ecx"); oldiron_end_timing();)",
                                            body));
    return (run_on(guest, "delta", 1).record.counters.at("cpu.clocks") + 500) / 1000;
  };
  EXPECT_EQ(clocks_of("add %%eax, %%ecx"), 1);
  EXPECT_EQ(clocks_of("add (%%esi), %%ecx"), 3);
  EXPECT_EQ(clocks_of("mov (%%esi), %%eax; inc %%ecx"), 2);
  EXPECT_EQ(clocks_of("mov (%%esi), %%eax; inc %%eax"), 3);
  EXPECT_EQ(clocks_of("fld1; fld %%st(0); fxch; fmulp; fstp %%st(0)"), 4);
}

TEST(NxTiming, AStoreMissAllocatesNoLine) {
  const Guest guest = program(R"(volatile char* bytes = buffer; oldiron_begin_timing();
    for (int i = 0; i < 3200; ++i) if (n == 1) bytes[i] = 1; else bytes[i]; oldiron_end_timing();)");
  EXPECT_NEAR(
      static_cast<double>(run_on(guest, "delta", 1).record.counters.at("cache.write_misses")), 3200,
      5);
  EXPECT_NEAR(static_cast<double>(
                  run_on(guest, "delta", 1, {}, {"read"}).record.counters.at("cache.read_misses")),
              100, 5);
}

TEST(Nx, AFloodWaitsForASlowReceiver) {
  const Guest guest = program(R"(for (int i = 0; i < 300; ++i) {
      if (me) { memcpy(buffer, &i, 4); csend(me, buffer, 30000, 0, 0); continue; }
      for (int from = 1; from < 3; ++from) { oldiron_spin(400000); crecv(from, buffer, 30000); if (memcmp(buffer, &i, 4)) abort(); }
    })");
  const Record record = run_on(guest, "delta", 3).record;
  EXPECT_TRUE(record.finished()) << record.diagnosis;
  EXPECT_GT(record.counters.at("messages.asked_first"), 100);
}

TEST(Nx, NodesHaveTheirOwnMemoryAndEndByThemselves) {
  EXPECT_EQ(run_on(program("buffer[0] += 1; gsync(); printf(\"%d\", buffer[0]);"), "delta", 4)
                .console_output,
            "1111");
  const Guest outstanding = program(
      "if (me) isend(1, buffer, 90000, 0, 0); else { oldiron_spin(999999); crecv(1, buffer, "
      "90000); } return me * 3;");
  EXPECT_EQ(run_on(outstanding, "ipsc860", 2).record.exit_status, 3);
  const Record killed =
      run_on(program("if (me == 2) killproc(-1, 0); else if (me) crecv(1, buffer, 1); for (;;) {}"),
             "delta", 4)
          .record;
  EXPECT_TRUE(killed.finished()) << killed.diagnosis;
}

TEST(NxErrors, NameTheNodeAndTheCause) {
  const std::vector<std::pair<const char*, const char*>> cases{
      {"if (me == 1) csend(7, buffer, 99, 2, 0); if (me == 2) crecv(7, buffer, 10);",
       "node 2: a message of 99 bytes (type 7, from node 1) is too long for its buffer of 10"},
      {"if (me == 3) csend(7, buffer, 1, 4, 0);", "node 3: there is no node 4 (they are 0 to 3)"},
      {"if (me == 1) csend(7, buffer, -5, 0, 0);", "node 1: a message length of -5"},
      {"if (me == 1) csend(7, 0, 5, 0, 0);", "node 1: read of unmapped address 0x0"},
      {"if (me == 1) csend(7, buffer, 5, 0, 0); if (!me) crecv(7, 0, 5);",
       "node 0: receiving a message: write to unmapped"},
      {"if (me == 1) msgwait(9);", "node 1: 9 is not the id"},
      {"while (me == 1) irecv(1, buffer, 1);", "node 1: all 4096 message ids are in use"},
      {"for (void* volatile p; me == 2;) memset(p = malloc(99999), 1, 99999);",
       "node 2: out of memory (memory.size is 16MiB)"},
      {"if (me == 2) *(volatile char*)malloc(20000000) = 1;", "it had run out of memory"},
      {"gcol(buffer, 8, buffer + 8, 20, 0);", "too long"}};
  for (const auto& [body, message] : cases) {
    EXPECT_THAT(run_on(program(body), "delta", 4).record.diagnosis,
                AllOf(HasSubstr(message), HasSubstr("main at nx.c:1")));
  }
  EXPECT_THAT(run_on(program("gsync();"), "symmetry", 1).record.diagnosis,
              HasSubstr("needs another machine"));
}

TEST(NxErrors, ADeadlockListsWhoWaitsForWhichType) {
  const Guest guest = program(R"(if (me == 0) { csend(6, buffer, 1, 1, 0); return 0; }
    if (me == 1) crecv(5, buffer, 1);
    if (me == 2) while (!iprobe(8)) flick();
    if (me == 3) for (;;) csend(2, buffer, 1000000, 4, 0);
    gsync();)");
  EXPECT_THAT(
      run_on(guest, "delta", 16).record.diagnosis,
      AllOf(
          HasSubstr("deadlock: node 0 has exited"),
          HasSubstr(
              "node 1 waits for type 5 (type 6 has arrived) in crecv, called from main at nx.c:2"),
          HasSubstr("node 2 polls for type 8"), HasSubstr("node 3 waits to send type 2 to node 4"),
          HasSubstr("for a global operation in gsync")));
}

TEST(NxErrors, AnImpossibleShapeIsRefused) {
  const auto refusal = [](const char* name, unsigned procs, const char* setting) {
    Machine machine = load_machine(name);
    machine.settings.assign(setting);
    return test::error_of([&] { check_machine(machine, procs); });
  };
  EXPECT_THAT(refusal("delta", 37, "quantum=0"), HasSubstr("no rectangle"));
  EXPECT_THAT(refusal("delta", 8, "mesh.shape=2x2"), HasSubstr("has 4 nodes"));
  EXPECT_THAT(refusal("delta", 17, "mesh.shape=17x1"), HasSubstr("up to 16x32"));
  EXPECT_THAT(refusal("ipsc860", 12, "quantum=0"), HasSubstr("power of two"));
  EXPECT_THAT(refusal("ipsc860", 256, "quantum=0"), HasSubstr("1 to 128"));
}

}  // namespace
}  // namespace oldiron
