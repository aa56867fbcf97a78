/* Test-and-set with exponential backoff. */

#define SOLUTION
#include "locks.c"

enum { FIRST_DELAY = 64, LONGEST_DELAY = 4096 }; /* clocks */

static void my_acquire(int me) {
  (void)me;
  for (unsigned delay = FIRST_DELAY; exchange(&held.value, 1);) {
    oldiron_spin(delay);
    if (delay < LONGEST_DELAY) delay *= 2;
  }
}
