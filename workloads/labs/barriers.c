/* All workers meet at a barrier, again and again. The argument names the barrier.
   See docs/labs/locks-and-barriers.md. */

#include <oldiron.h>
#include <parallel/microtask.h>
#include <usclkc.h>

#include "lab.h"

enum { EPISODES = 100, MOST_WORKERS = 32, MOST_ROUNDS = 5 };

/* A flag holds the number of the latest episode in which it was raised, counting from 1. So it
   never needs to be lowered. Each has a cache line to itself. */
struct flag {
  _Alignas(64) volatile int episode;
};
static struct flag released, signals[MOST_WORKERS][MOST_ROUNDS];

static void await(const struct flag* flag, int episode) {
  while (flag->episode < episode) {
  }
}

static struct {
  _Alignas(64) int count;
} missing;

static void central(int me, int workers, int episode) {
  (void)me;
  if (__atomic_sub_fetch(&missing.count, 1, __ATOMIC_SEQ_CST) == 0) { /* a locked subtraction */
    missing.count = workers;
    __atomic_store_n(&released.episode, episode, __ATOMIC_RELEASE);
  } else {
    await(&released, episode);
  }
}

static void dissemination(int me, int workers, int episode) {
  for (int round = 0, distance = 1; distance < workers; ++round, distance *= 2) {
    const int partner = me + distance < workers ? me + distance : me + distance - workers;
    signals[partner][round].episode = episode;
    await(&signals[me][round], episode);
  }
}

static void my_barrier(int me, int workers, int episode);

#ifndef SOLUTION /* Your part. */
static void my_barrier(int me, int workers, int episode) { central(me, workers, episode); }
#endif

typedef void barrier_t(int me, int workers, int episode);
static const char* const names[] = {"central", "dissemination", "mine", NULL};
static barrier_t* const barriers[] = {central, dissemination, my_barrier};

static void meet(barrier_t* barrier) {
  const int me = m_get_myid();
  const int workers = m_get_numprocs();
  for (int episode = 1; episode <= EPISODES; ++episode) barrier(me, workers, episode);
}

static struct flag straggled;
static volatile int left_early;

/* Each worker in turn comes very late, and nobody may leave before it has come. */
static void check(barrier_t* barrier) {
  const int me = m_get_myid();
  const int workers = m_get_numprocs();
  for (int late = 0; late < workers; ++late) {
    const int episode = EPISODES + 1 + late;
    if (me == late) {
      oldiron_spin(5000);
      straggled.episode = episode;
    }
    barrier(me, workers, episode);
    if (straggled.episode < episode) left_early = 1;
  }
}

int main(int argc, char** argv) {
  barrier_t* barrier = barriers[choice(argc, argv, names)];
  missing.count = cpus_online();

  m_set_procs(cpus_online());
  m_fork(m_sync); /* makes the workers, so that this is not timed */
  oldiron_begin_timing();
  const usclk_t start = getusclk();
  m_fork(meet, barrier);
  const usclk_t elapsed = getusclk() - start;
  oldiron_end_timing();

  m_fork(check, barrier);
  printf("%.1f us for each of %d barriers\n", (double)elapsed / EPISODES, EPISODES);
  return verdict(!left_early);
}
