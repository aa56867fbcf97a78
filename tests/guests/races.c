/* Threads that race in every way that could upset a processor that runs ahead. It prints a sum of
   all that they saw, so one access out of its order shows. Arguments: a seed, and the threads. */

#include <oldiron.h>
#include <pthread.h>
#include <sched.h>
#include <signal.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <time.h>

enum { WORDS = 256, OWN_WORDS = 1024, STEPS = 400, MOST_THREADS = 32 };

static volatile unsigned common[WORDS];
static volatile unsigned own[MOST_THREADS][OWN_WORDS];
static volatile double real;
static volatile unsigned lock, signals, *volatile stacks[MOST_THREADS];
static pthread_t threads[MOST_THREADS];
static pthread_barrier_t barrier;
static unsigned seed, count, sums[MOST_THREADS];

static void on_signal(int number) { signals = signals * 3 + (unsigned)number + common[0]; }

static unsigned draw(unsigned* state) { return (*state = *state * 1664525U + 1013904223U) >> 8; }

static unsigned work_alone(unsigned me, unsigned* state, unsigned sum) {
  for (unsigned left = draw(state) % 60; left > 0; --left)
    sum += own[me][draw(state) % OWN_WORDS]++;
  return sum;
}

static unsigned with_kernel(unsigned other, unsigned at, unsigned choice) {
  if (choice % 8 == 0) return (unsigned)pthread_kill(threads[other], SIGUSR1);
  if (choice % 8 == 1) return (unsigned)sched_yield();
  if (choice % 8 == 2) return (unsigned)clock_gettime(CLOCK_MONOTONIC, (void*)&common[at]);
  if (choice % 8 == 4) return (unsigned)nanosleep(&(struct timespec){0, (long)at * 9000}, NULL);
  if (choice % 8 != 3) return 0;
  char* page = mmap(NULL, 4096, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  page[0] = 1;
  return (unsigned)munmap(page, 4096);
}

static unsigned step(unsigned me, unsigned* state, unsigned sum) {
  const unsigned at = draw(state) % (WORDS - 16), other = draw(state) % count;
  void* const crooked = (char*)&common[at] + draw(state) % 4;
  unsigned word = sum;
  switch (draw(state) % 14) {
    case 0: return common[at] += sum;
    case 1: return ((volatile uint8_t*)common)[at] = (uint8_t)sum;
    case 2: memcpy(&word, crooked, sizeof word); return word;
    case 3: memcpy(crooked, &word, sizeof word); return 0;
    case 4: return own[other][at];
    case 5: return own[other][at] = sum;
    case 6: real = real / 2 + sum % 1000; return (unsigned)real;
    case 7: return *stacks[other] += 1;
    case 8:
      oldiron_set_activity(OLDIRON_SEARCH);
      word = signals;
      oldiron_set_activity(OLDIRON_WORK);
      return word;
    case 9: return with_kernel(other, at, draw(state));
    case 10:
      while (__sync_lock_test_and_set(&lock, 1)) {
        while (lock) {
        }
      }
      word = common[WORDS - 1]++;
      lock = 0;
      return word;
    case 11: {
      void* to = (void*)&common[at];
      const void* from = (const void*)&own[me][at];
      word = 16;
      __asm__ volatile("rep movsl" : "+D"(to), "+S"(from), "+c"(word) : : "memory");
      return 0;
    }
    default: return common[at];
  }
}

static void* race(void* argument) {
  const unsigned me = (unsigned)(uintptr_t)argument;
  unsigned state = seed * 97 + me, sum = 0;
  volatile unsigned on_stack = 0;
  stacks[me] = &on_stack;
  pthread_barrier_wait(&barrier);
  for (unsigned done = 0; done < STEPS; ++done) {
    if (me == 0 && done == STEPS / 4) oldiron_begin_timing();
    sum = work_alone(me, &state, sum * 31 + step(me, &state, sum) + on_stack);
  }
  if (me == 0) oldiron_end_timing();
  sums[me] = sum;
  pthread_barrier_wait(&barrier);
  return NULL;
}

int main(int argc, char** argv) {
  if (argc != 3) return 2;
  seed = (unsigned)atoi(argv[1]);
  count = (unsigned)atoi(argv[2]);
  signal(SIGUSR1, on_signal);
  pthread_barrier_init(&barrier, NULL, count);
  pthread_attr_t small;
  pthread_attr_init(&small);
  pthread_attr_setstacksize(&small, 1 << 16);
  threads[0] = pthread_self();
  for (uintptr_t i = 1; i < count; ++i) pthread_create(&threads[i], &small, race, (void*)i);
  race(NULL);
  unsigned sum = signals;
  for (unsigned i = 0; i < count; ++i) sum = sum * 31 + sums[i];
  return printf("%u\n", sum) < 0;
}
