/* Each processor writes through an array twice the size of its cache, which keeps the bus busy. */
#include <oldiron.h>
#include <parallel/microtask.h>

enum { MOST_PROCESSORS = 30, WORDS = 32 * 1024, WORDS_IN_LINE = 4 };

shared volatile int arrays[MOST_PROCESSORS][WORDS];

void stream(void) {
  volatile int* mine = arrays[m_get_myid()];
  for (int i = 0; i < WORDS; i += WORDS_IN_LINE) mine[i] = i;
}

int main(void) {
  m_set_procs(cpus_online());
  m_fork(stream);
  oldiron_begin_timing();
  m_fork(stream);
  oldiron_end_timing();
  return 0;
}
