/* The hold model of an event list, on a heap of its own for each processor. */

#include <parallel/microtask.h>
#include <parallel/parallel.h>

enum { COUNT = 4096, ROUNDS = 1600000 };

static void hold(void) {
  volatile unsigned result;
  unsigned values[COUNT] = {0};
  unsigned state = 1 + (unsigned)m_get_myid();
  for (int round = ROUNDS / m_get_numprocs(); round > 0; --round) {
    state = state * 1664525U + 1013904223U;
    const unsigned moved = values[0] + (state >> 8) % 1024;
    int at = 0;
    for (int child = 1; child < COUNT; child = 2 * at + 1) {
      if (child + 1 < COUNT && values[child + 1] < values[child]) ++child;
      if (values[child] >= moved) break;
      values[at] = values[child];
      at = child;
    }
    values[at] = moved;
  }
  result = values[0];
  (void)result;
}

int main(void) {
  m_set_procs(cpus_online());
  m_fork(hold);
  return 0;
}
