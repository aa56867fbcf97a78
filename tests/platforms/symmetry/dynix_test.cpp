#include "tests/support/guests.hpp"

namespace oldiron {
namespace {

using test::Guest;

TEST(Dynix, AProgramOfThePeriodRunsUnchanged) {
  const Guest guest("period.c", R"(
#include <stdio.h>
#include <parallel/microtask.h>
#include <parallel/parallel.h>
#include <usclkc.h>
shared int sum, singles, again, tried;
shared slock_t lock;
shared sbarrier_t barrier;
private int mine;
work(limit, scale, cells) int limit; double scale; int *cells; {
  int i;
  while ((i = m_next()) <= limit) mine += i * scale;
  m_lock(); sum += mine; m_unlock();
  m_single();
  singles++;
  m_multi();
  i = m_next();
  s_lock(&lock); again += i; s_unlock(&lock);
  s_wait_barrier(&barrier);
  if (s_clock(&lock) == L_SUCCESS) tried++;
  cells[m_get_myid()] = m_get_myid() + 1;
}
idle() {}
main() {
  int *cells = (int *)shmalloc(64);
  usclk_t start;
  printf("%d of %d\n", m_get_numprocs(), cpus_online());
  m_set_procs(5);
  s_init_lock(&lock);
  s_init_barrier(&barrier, 5);
  m_fork(work, 100, 2.0, cells);
  printf("%d %d %d %d %d %d\n", sum, singles, again, tried, cells[4], m_set_procs(3));
  printf("%d ", m_park_procs()); printf("%d ", m_fork(idle)); printf("%d ", m_rele_procs());
  printf("%d ", m_fork(idle)); printf("%d ", m_kill_procs()); printf("%d ", m_set_procs(3));
  printf("%d\n", m_fork(idle));
  usclk_init();
  start = GETUSCLK();
  oldiron_spin(16000);
  printf("%lu\n", (getusclk() - start) / 10);
  return 0;
})",
                    {"-w"});
  EXPECT_EQ(guest.run({.procs = 8}).console_output,
            "4 of 8\n10100 1 15 1 5 -1\n0 -1 0 0 0 0 0\n100\n");
}

const char* const counting = R"(
#include <oldiron.h>
#include <parallel/microtask.h>
#include <stdio.h>
#include <string.h>
static volatile int total;
static void count(char* how) {
  const int locked = strcmp(how, "locked") == 0;
  for (int i = 0; i < 500; ++i) {
    if (locked) m_lock();
    total = total + 1;
    oldiron_spin(100);
    if (locked) m_unlock();
    oldiron_spin(200);
  }
}
int main(int n, char** arguments) {
  m_set_procs(cpus_online());
  m_fork(m_sync);
  oldiron_begin_timing();
  m_fork(count, arguments[1]);
  oldiron_end_timing();
  printf("%d", total);
})";

TEST(Dynix, UpdatesAreLostWithoutTheLock) {
  const Guest guest("count.c", counting);
  EXPECT_EQ(guest.run({.procs = 30, .arguments = {"locked"}}).console_output, "15000");
  EXPECT_LT(std::stoi(guest.run({.procs = 30, .arguments = {"bare"}}).console_output), 15000);
}

// At quantum=0 every turn of a polling loop is executed.
TEST(Dynix, SkippingPollsGivesTheTimeOfExecutingThem) {
  const Guest guest("ring.c", R"(
#include <oldiron.h>
#include <parallel/microtask.h>
static struct { volatile int round; char rest[60]; } token[8] __attribute__((aligned(64)));
static void pass(void) {
  const int me = m_get_myid(), next = (me + 1) % m_get_numprocs();
  for (int round = 1; round <= 41; ++round) {
    if (me == 0 && round == 2) oldiron_begin_timing();
    if (me == 0 && round == 41) oldiron_end_timing();
    if (me == 0) token[next].round = round;
    while (token[me].round != round) {}
    oldiron_spin(round == 1 ? 20000 : round * (me + 3) * 37 % 1500);
    if (me != 0) token[next].round = round;
  }
}
int main(void) {
  m_set_procs(cpus_online());
  m_fork(pass);
})");
  for (const char* protocol : {"cache.protocol=symmetry", "cache.protocol=dragon"}) {
    for (const unsigned procs : {2U, 7U}) {
      SCOPED_TRACE(protocol + (" on " + std::to_string(procs)));
      const Record skipping = guest.run({.procs = procs, .settings = {protocol}}).record;
      const Record polling =
          guest.run({.procs = procs, .settings = {protocol, "quantum=0"}}).record;
      EXPECT_EQ(skipping.seconds, polling.seconds);
      EXPECT_EQ(skipping.counters, polling.counters);
    }
  }
}

TEST(Dynix, TheTimeBreakdownAddsUpOnEveryProcessor) {
  const Record record =
      Guest("count.c", counting).run({.procs = 4, .arguments = {"locked"}}).record;
  for (int processor = 0; processor < 4; ++processor) {
    double sum = 0;
    for (const char* part : {"work", "search", "synchronize", "idle", "stall", "queued"}) {
      sum += static_cast<double>(
          record.counters.at("processors." + std::to_string(processor) + "." + part + "_ns"));
    }
    EXPECT_NEAR(sum / 1e9, record.seconds, 2e-5);
  }
}

TEST(Dynix, CppPassesArgumentsAsDeclared) {
  const Guest guest("fork.cpp", R"(#include <parallel/microtask.h>
    #include <cstdio>
    void add(float step, double& sum) { m_lock(); sum += step; m_unlock(); }
    int main() { double sum = 0; m_set_procs(3); m_fork(add, 1.5, sum); std::printf("%g", sum); })");
  EXPECT_EQ(guest.run({.procs = 3}).console_output, "4.5");
}

}  // namespace
}  // namespace oldiron
