/* All workers take one lock, again and again. Arguments: the lock, and the clocks for which it is
   held. See docs/labs/locks-and-barriers.md. */

#include <oldiron.h>
#include <parallel/microtask.h>
#include <usclkc.h>

#include "lab.h"

enum { ACQUISITIONS = 1000, MOST_WORKERS = 32 };

/* These have a cache line each. */
struct word {
  _Alignas(64) volatile int value;
};
static struct word held, entries;

/* The 80386 has xchg, but neither compare-and-swap nor fetch-and-add. */
static int exchange(volatile int* word, int value) {
  return __atomic_exchange_n(word, value, __ATOMIC_SEQ_CST);
}

static void test_and_set(int me) {
  (void)me;
  while (exchange(&held.value, 1)) {
  }
}

static void test_and_test_and_set(int me) {
  (void)me;
  do {
    while (held.value) {
    }
  } while (exchange(&held.value, 1));
}

static void clear(int me) {
  (void)me;
  held.value = 0;
}

/* Mellor-Crummey and Scott's queue, in its form for machines that can only exchange. */
enum { NOBODY = -1 };
static struct word last = {NOBODY};
static struct {
  _Alignas(64) volatile int next;
  volatile int waiting;
} queue[MOST_WORKERS];

static void join_queue(int me) {
  queue[me].next = NOBODY;
  const int before = exchange(&last.value, me);
  if (before == NOBODY) return;
  queue[me].waiting = 1;
  queue[before].next = me;
  while (queue[me].waiting) {
  }
}

static void leave_queue(int me) {
  if (queue[me].next == NOBODY) {
    const int tail = exchange(&last.value, NOBODY);
    if (tail == me) return;
    /* Somebody was joining after all. Put them back, behind any who found the queue empty. */
    const int usurper = exchange(&last.value, tail);
    while (queue[me].next == NOBODY) {
    }
    if (usurper != NOBODY) {
      queue[usurper].next = queue[me].next;
      return;
    }
  }
  queue[queue[me].next].waiting = 0;
}

static void my_acquire(int me);

#ifndef SOLUTION /* Your part. The lock is released by clear(). */
static void my_acquire(int me) { test_and_set(me); }
#endif

static const char* const names[] = {"tas", "ttas", "mcs", "mine", NULL};
static const struct lock {
  void (*acquire)(int me);
  void (*release)(int me);
} locks[] = {{test_and_set, clear},
             {test_and_test_and_set, clear},
             {join_queue, leave_queue},
             {my_acquire, clear}};

static int turns[MOST_WORKERS];

/* Nobody stops until all together have had enough turns, so the contention stays the same. */
static void contend(const struct lock* lock, long clocks) {
  const int me = m_get_myid();
  int mine = 0;
  for (int seen = 0; seen < ACQUISITIONS; ++mine) {
    lock->acquire(me);
    seen = entries.value + 1; /* an update is lost if two are inside at once */
    oldiron_spin(clocks);
    entries.value = seen;
    lock->release(me);
  }
  turns[me] = mine;
}

int main(int argc, char** argv) {
  const struct lock* lock = &locks[choice(argc, argv, names)];
  const long clocks = number(argc, argv, 96, 0, 100000);

  m_set_procs(cpus_online());
  m_fork(m_sync); /* makes the workers, so that this is not timed */
  oldiron_begin_timing();
  const usclk_t start = getusclk();
  m_fork(contend, lock, clocks);
  const usclk_t elapsed = getusclk() - start;
  oldiron_end_timing();

  int total = 0;
  int most = 0;
  for (int worker = 0; worker < cpus_online(); ++worker) {
    total += turns[worker];
    if (turns[worker] > most) most = turns[worker];
  }
  printf("%.1f us for each of %d acquisitions; the luckiest worker had %d\n",
         (double)elapsed / total, total, most);
  return verdict(entries.value == total);
}
