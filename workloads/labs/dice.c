/* Counts the faces in a list of dice rolls. Each worker has counters of its own, and takes no lock.
   See docs/labs/false-sharing.md. */

#include <oldiron.h>
#include <parallel/microtask.h>

#include "lab.h"

enum { ROLLS = 24000, FACES = 6, MOST_WORKERS = 32 };

static unsigned* counter(int worker, int face);

#ifndef SOLUTION /* Your part: where the counters lie. */
static _Alignas(64) unsigned counts[FACES][MOST_WORKERS];

static unsigned* counter(int worker, int face) { return &counts[face][worker]; }
#endif

static unsigned char rolls[ROLLS];

static void count_faces(void) {
  const int me = m_get_myid();
  const int end = ROLLS * (me + 1) / m_get_numprocs();
  for (int i = ROLLS * me / m_get_numprocs(); i < end; ++i) ++*counter(me, rolls[i]);
}

int main(void) {
  unsigned expected[FACES] = {0};
  for (int i = 0; i < ROLLS; ++i) {
    rolls[i] = (unsigned char)(rand() % FACES);
    ++expected[rolls[i]];
  }

  m_set_procs(cpus_online());
  m_fork(m_sync); /* makes the workers, so that this is not timed */
  oldiron_begin_timing();
  m_fork(count_faces);
  oldiron_end_timing();

  int correct = 1;
  for (int face = 0; face < FACES; ++face) {
    unsigned total = 0;
    for (int worker = 0; worker < cpus_online(); ++worker) total += *counter(worker, face);
    correct &= total == expected[face];
  }
  return verdict(correct);
}
