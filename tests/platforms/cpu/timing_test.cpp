// Each expectation is a sum of Intel's clock counts, worked out by hand.

#include <fmt/format.h>

#include "tests/support/guests.hpp"

namespace oldiron {
namespace {

constexpr int turns = 1000;
constexpr double loop_clocks = 12;  // sub 2, jg 7, and the 3 parts of the sub that it jumps to

// A loop around `body`, which has esi pointing at aligned data and must leave edi alone.
test::Guest loop_around(const std::string& body) {
  return {"loop.S", fmt::format(R"(
      .globl main
      .data
      .balign 16
data: .fill 64, 4, 0
      .text
main: pusha
      mov $data, %esi
      mov ${}, %edi
      nopl 0x4f490001(%eax)
1:    {}
      sub $1, %edi
      jg 1b
      nopl 0x4f490002(%eax)
      popa
      xor %eax, %eax
      ret
      .section .note.GNU-stack, "", @progbits
)",
                                turns, body)};
}

// What `body` adds to a turn. The no-op before it takes 3 clocks, and is 2 parts shorter than sub.
double clocks_of(const std::string& body, const test::Words& settings = {}) {
  const Record record = loop_around("nop; " + body).run({.settings = settings}).record;
  return std::round(static_cast<double>(record.counters.at("cpu.clocks")) / turns) - loop_clocks -
         1;
}

TEST(ProcessorTiming, SubJgLoopTakesTwelveClocksATurn) {
  const Record record = loop_around("").run({.settings = {"cpu.prefetch_allowance=0"}}).record;
  constexpr int last_jump_not_taken = 10 - 3;
  EXPECT_EQ(record.counters.at("cpu.clocks"), loop_clocks * turns - last_jump_not_taken);
  EXPECT_EQ(record.instructions, 2 * turns);
  EXPECT_NEAR(record.seconds, loop_clocks * turns / 16e6, 2e-6);
}

TEST(ProcessorTiming, PrefetchAllowanceAddsFivePercent) {
  EXPECT_NEAR(loop_around("").run().record.seconds, 1.05 * loop_clocks * turns / 16e6, 2e-6);
}

TEST(ProcessorTiming, LoadTakesFourClocksAndStoreTwo) {
  EXPECT_EQ(clocks_of("mov (%esi), %eax"), 4);
  EXPECT_EQ(clocks_of("mov %eax, (%esi)"), 2);
}

TEST(ProcessorTiming, BasePlusIndexCostsOneClock) {
  EXPECT_EQ(clocks_of("xor %ecx, %ecx; mov (%esi,%ecx), %eax"), 2 + 4 + 1);
}

TEST(ProcessorTiming, CrossingFourBytesCostsTwoClocks) {
  EXPECT_EQ(clocks_of("mov 1(%esi), %eax"), 4 + 2);
  EXPECT_EQ(clocks_of("mov 1(%esi), %ax"), 4);
}

TEST(ProcessorTiming, MultiplyEndsEarlyForASmallMultiplier) {
  EXPECT_EQ(clocks_of("mov $0, %ecx; mul %ecx"), 2 + 9);
  EXPECT_EQ(clocks_of("mov $1000, %ecx; mul %ecx"), 2 + 10 + 6);
  EXPECT_EQ(clocks_of("mov $-1, %ecx; mul %ecx"), 2 + 32 + 6);
}

TEST(ProcessorTiming, RepeatedMoveTakesFourClocksAnElement) {
  const auto move = [](int count) {
    return clocks_of(fmt::format(
        "push %edi; mov $data, %esi; mov %esi, %edi; mov ${}, %ecx; rep movsl; pop %edi", count));
  };
  EXPECT_EQ(move(20) - move(10), 10 * 4);
}

TEST(ProcessorTiming, IntegerCodeOverlapsTheCoprocessor) {
  const std::string divide = "fld1; fld1; fdivp; {}; fstp %st(0)";
  const auto with = [&](const char* integer_work) {
    return clocks_of(fmt::format(fmt::runtime(divide), integer_work));
  };
  EXPECT_GT(with(""), 88);
  EXPECT_EQ(with(".rept 10; mov (%esi), %eax; .endr"), with(""));
}

TEST(ProcessorTiming, LaterInstructionsAreCounted) {
  EXPECT_EQ(loop_around("cmovz %eax, %ecx").run().record.counters.at("cpu.substituted"), turns);
  EXPECT_EQ(loop_around("mov %eax, %ecx").run().record.counters.at("cpu.substituted"), 0);
}

TEST(ProcessorTiming, SpinTakesExactlyItsClocks) {
  const test::Guest guest("spin.c", R"(#include <oldiron.h>
    int main(void) { oldiron_begin_timing(); oldiron_spin(16000000); oldiron_end_timing(); })");
  EXPECT_NEAR(guest.run().record.seconds, 1, 3e-6);
  EXPECT_NEAR(guest.run({.settings = {"cpu.clock=20MHz"}}).record.seconds, 0.8, 3e-6);
}

TEST(ProcessorTiming, FetchesGoThroughTheCache) {
  const test::Guest guest = loop_around(".rept 1600; nop; .endr");
  const auto misses = [&](const char* size) {
    return guest.run({.settings = {size}}).record.counters.at("cache.read_misses");
  };
  EXPECT_LE(misses("cache.size=64KiB"), 102);
  EXPECT_GE(misses("cache.size=1KiB"), 100 * turns);
}

void expect_the_same_without_skipping(const test::Guest& guest, const char* organization) {
  SCOPED_TRACE(organization);
  const auto with = [&](const char* quantum) {
    return guest
        .run({.settings = {"cache.size=2KiB", organization, quantum}, .arguments = {"alone"}})
        .record;
  };
  const Record fast = with("quantum=10us");
  const Record exact = with("quantum=0");
  EXPECT_EQ(fast.seconds, exact.seconds);
  EXPECT_EQ(fast.counters, exact.counters);
}

TEST(ProcessorTiming, SkippingHitsChangesNothingOnOneProcessor) {
  expect_the_same_without_skipping(test::Guest::from_file("library_tour.cpp"), "cache.ways=4");
}

TEST(ProcessorTiming, SkippingHitsChangesNothingInAnyCache) {
  const test::Guest guest("collide.c", R"(
static volatile char cells[6][2048];
int main(void) {
  unsigned state = 1;
  for (int i = 0; i < 20000; ++i) {
    state = state * 1664525U + 1013904223U;
    volatile int* cell = (volatile int*)&cells[(state >> 8) % 3 + (state >> 28) % 4][(state >> 16) % 8 * 4 + (i % 16 == 0)];
    if (state & 0x1000) *cell = i; else (void)*cell;
  }
})");
  for (const char* organization :
       {"cache.ways=1", "cache.ways=2", "cache.ways=4", "cache.replacement=fifo",
        "cache.replacement=random", "cache.protocol=write-through"}) {
    expect_the_same_without_skipping(guest, organization);
  }
}

}  // namespace
}  // namespace oldiron
