/* Nothing but the DYNIX library's barrier, or its lock, or a token that goes round the workers. */

#include <parallel/microtask.h>
#include <parallel/parallel.h>
#include <stdio.h>
#include <string.h>

enum { ROUNDS = 200 };

static sbarrier_t barrier;
static slock_t lock;
static volatile int count;

static void at_barrier(void) {
  for (int round = 0; round < ROUNDS; ++round) s_wait_barrier(&barrier);
}

static void at_lock(void) {
  for (int round = 0; round < ROUNDS / m_get_numprocs(); ++round) {
    s_lock(&lock);
    ++count;
    s_unlock(&lock);
  }
}

static void hand_off(void) {
  for (int turn = m_get_myid(); turn < ROUNDS; turn += m_get_numprocs()) {
    while (count != turn) {
    }
    ++count;
  }
}

int main(int argc, char** argv) {
  if (argc != 2) return 2;
  m_set_procs(cpus_online());
  s_init_barrier(&barrier, cpus_online());
  s_init_lock(&lock);
  m_fork(strcmp(argv[1], "barrier") == 0 ? at_barrier
         : strcmp(argv[1], "lock") == 0  ? at_lock
                                         : hand_off);
  return printf("%d\n", count) < 0;
}
