/* Three ways of sharing an array, to record traces from. The argument names one.
   See docs/labs/coherence.md. */

#include <oldiron.h>
#include <parallel/microtask.h>

#include "lab.h"

enum { WORDS = 512, ROUNDS = 8, PASSES = 4, MOST_WORKERS = 32 };

/* Volatile, so that each access in the source is one in the trace. */
static _Alignas(64) volatile int data[WORDS];
static _Alignas(64) volatile int own[MOST_WORKERS][WORDS];
static volatile int wrong;

/* Each worker reads and writes an array that nobody else touches. */
static void separate(void) {
  volatile int* mine = own[m_get_myid()];
  for (int i = 0; i < WORDS; ++i) mine[i] = mine[i] + 1;
  for (int i = 0; i < WORDS; ++i) {
    if (mine[i] != 1) wrong = 1;
  }
}

/* In each round, worker 0 writes one word of every four, and then all read them. */
static void broadcast(void) {
  for (int round = 1; round <= ROUNDS; ++round) {
    if (m_get_myid() == 0) {
      for (int i = 0; i < WORDS; i += 4) data[i] = round;
    }
    m_sync();
    for (int i = 0; i < WORDS; i += 4) {
      if (data[i] != round) wrong = 1;
    }
    m_sync();
  }
}

/* Adds 1, 2, ... PASSES to each word. */
static void take_turn(void);

#ifndef SOLUTION /* Your part. */
static void take_turn(void) {
  for (int pass = 1; pass <= PASSES; ++pass) {
    for (int i = 0; i < WORDS; ++i) data[i] = data[i] + pass;
  }
}
#endif

/* In each round, the next worker has the array to itself. */
static void migratory(void) {
  for (int round = 0; round < ROUNDS; ++round) {
    if (round % m_get_numprocs() == m_get_myid()) take_turn();
    m_sync();
  }
}

int main(int argc, char** argv) {
  static const char* const names[] = {"separate", "broadcast", "migratory", NULL};
  static void (*const patterns[])(void) = {separate, broadcast, migratory};
  void (*const pattern)(void) = patterns[choice(argc, argv, names)];

  m_set_procs(cpus_online());
  m_fork(m_sync); /* makes the workers, so that this is not recorded */
  oldiron_begin_timing();
  m_fork(pattern);
  oldiron_end_timing();

  for (int i = 0; pattern == migratory && i < WORDS; ++i) {
    if (data[i] != ROUNDS * PASSES * (PASSES + 1) / 2) wrong = 1;
  }
  return verdict(!wrong);
}
