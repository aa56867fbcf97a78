#include <fmt/format.h>

#include "tests/support/guests.hpp"

namespace oldiron::test {
namespace {

class Butterfly : public testing::Test {
 protected:
  Record read(unsigned nodes, unsigned readers, int target, const Words& settings = {}) const {
    return guest_
        .run({.procs = nodes,
              .settings = settings,
              .arguments = {std::to_string(readers), std::to_string(target)},
              .machine = "butterfly"})
        .record;
  }

  Guest guest_{"reader.c", R"c(
#include <oldiron.h>
#include <parallel/parallel.h>
#include <pthread.h>
#include <stdlib.h>
#include <unistd.h>
#include <usclkc.h>
static void* read_word(void* word) {
  usleep(200000 - getusclk());
  oldiron_begin_timing();
  __asm__ __volatile__(".rept 1000\n movl (%0), %%eax\n .endr" : : "r"(word) : "eax");
  oldiron_end_timing();
  usleep(1000000);
  return NULL;
}
/* Nodes 1 to READERS read from the node TARGET, or if it is negative, that many above their own. */
int main(int count, char** arguments) {
  int readers = atoi(arguments[1]), target = atoi(arguments[2]);
  pthread_t thread;
  if (shmalloc_on(cpus_online(), 4) != NULL) return 1;
  for (int node = 1; node <= readers; ++node) {
    void* word = shmalloc_on(target >= 0 ? target : (node - target) % cpus_online(), 4);
    pthread_create(&thread, NULL, read_word, word);
  }
  pthread_join(thread, NULL);
})c"};
};

constexpr double instruction_us = 2 / 16.0;
double microseconds_a_read(const Record& record) {
  return record.seconds * 1e6 / 1000 - instruction_us;
}

TEST_F(Butterfly, ALocalReferenceTakesHalfAMicrosecond) {
  const Record record = read(16, 1, 1);
  EXPECT_NEAR(microseconds_a_read(record), 0.5, 0.005);
  EXPECT_EQ(record.counters.at("memory.remote"), 0);
  EXPECT_NEAR(record.counters.at("memories.1.local"), 1000, 2);
}

// The controllers, a request, the module and a reply.
TEST_F(Butterfly, ARemoteReferenceTakesFourMicrosecondsAndALittleMoreForEachStage) {
  for (const auto& [nodes, stages] : {std::pair{4U, 1}, {16U, 2}, {17U, 3}, {128U, 4}}) {
    const Record record = read(nodes, 1, 2);
    EXPECT_NEAR(microseconds_a_read(record), 0.25 + 2 * (1.5 + stages * 0.0625) + 0.5, 0.005);
    EXPECT_EQ(record.counters.at("memories.2.served"), 1000);
  }
}

TEST_F(Butterfly, AShiftOfAllNodesMeetsNoConflict) {
  const Record record = read(16, 15, -5, {"memory.interference=0"});
  EXPECT_EQ(record.counters.at("switch.requests"), 15000);
  EXPECT_LT(record.counters.at("switch.retries"), 100);  // as they wake up
  EXPECT_NEAR(microseconds_a_read(record), 4, 0.2);
}

TEST_F(Butterfly, AHotSpotSaturatesAtOneRequestForEachMessageTime) {
  const auto microseconds_between = [&](unsigned readers, const Words& settings = {}) {
    return read(64, readers, 0, settings).seconds * 1e6 / (1000 * readers);
  };
  EXPECT_NEAR(microseconds_between(2), 4.25 / 2, 0.1);
  for (const unsigned readers : {16U, 48U}) {
    EXPECT_GT(microseconds_between(readers), 1.5);
    EXPECT_LT(microseconds_between(readers), 1.5 * 1.15);
  }
  // A slow module is the limit instead.
  EXPECT_NEAR(microseconds_between(16, {"memory.access=48"}), 3, 0.05);
}

TEST_F(Butterfly, RemoteReferencesSlowTheModulesOwnProcessor) {
  const Record record = read(16, 8, 1);
  EXPECT_GT(record.counters.at("processors.1.queued_ns"), 50'000);
  EXPECT_EQ(read(16, 8, 1, {"memory.interference=0"}).counters.at("processors.1.stall_ns"), 0);
}

TEST_F(Butterfly, TheSameBinaryRunsOnTheSymmetry) {
  const Record record = guest_.run({.procs = 4, .arguments = {"3", "2"}}).record;
  EXPECT_EQ(record.exit_status, 0);
  EXPECT_GE(record.instructions, 3000);
}

TEST(ButterflyNode, IsWithinHalfOfItsRatedSpeedWithCodeAndStackLocal) {
  const Guest guest = Guest::from_file("integer_kernels.c");
  const Record record = guest
                            .run({.procs = 4,
                                  .settings = {"memory.placement=first-touch"},
                                  .arguments = {"heap"},
                                  .max_seconds = 3,
                                  .machine = "butterfly"})
                            .record;
  EXPECT_NEAR(static_cast<double>(record.instructions) / record.seconds / 1e6, 2.5, 1.25);
  EXPECT_EQ(record.counters.at("memory.remote"), 0);
}

TEST(ButterflyNode, LocksKeepACounterRight) {
  const Guest guest("count.c", R"c(
#include <parallel/microtask.h>
#include <stdio.h>
static int total;
static void count(void) { for (int i = 0; i < 2; ++i) { m_lock(); ++total; m_unlock(); } }
int main(void) { m_set_procs(cpus_online()); m_fork(count); printf("%d", total); })c");
  for (const unsigned nodes : {1U, 7U, 40U}) {
    EXPECT_EQ(guest.run({.procs = nodes, .machine = "butterfly"}).console_output,
              std::to_string(2 * nodes));
  }
}

TEST(ButterflySwitch, StarvesNoProcessorUnderAnySettings) {
  const Guest guest("dice.c", read_text(resource("workloads/labs/dice.c")),
                    {"-I", resource("workloads/labs")});
  for (const Words& settings :
       {Words{"switch.retry=0"}, Words{"switch.retry=0.001ns"},
        Words{"switch.retry=0", "switch.message=0", "switch.stage=0", "switch.controller=0",
              "memory.occupancy=0", "memory.interference=100"}}) {
    const RunResult result =
        guest.run({.procs = 16, .settings = settings, .max_seconds = 10, .machine = "butterfly"});
    EXPECT_EQ(result.record.ending, "exit") << settings.back();
    EXPECT_THAT(result.console_output, testing::HasSubstr("correct"));
  }
}

TEST(ButterflyNode, ASpinOnRemoteMemoryThatNobodyChangesIsADeadlock) {
  const Guest guest("stuck.c",
                    "#include <parallel/parallel.h>\nint main(void) { volatile int* flag = "
                    "shmalloc_on(1, 4); while (*flag == 0) {} }");
  EXPECT_THAT(guest.run({.procs = 2, .machine = "butterfly"}).record.diagnosis,
              testing::StartsWith("deadlock"));
}

}  // namespace
}  // namespace oldiron::test
