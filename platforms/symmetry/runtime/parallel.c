#define _GNU_SOURCE

#include <parallel/parallel.h>
#include <sched.h>
#include <stdlib.h>

void s_init_lock(slock_t* lock) { S_INIT_LOCK(lock); }
void s_lock(slock_t* lock) { S_LOCK(lock); }
void s_unlock(slock_t* lock) { S_UNLOCK(lock); }
int s_clock(slock_t* lock) { return S_CLOCK(lock); }

void s_init_barrier(sbarrier_t* barrier, int workers) { S_INIT_BARRIER(barrier, workers); }
void s_wait_barrier(sbarrier_t* barrier) { S_WAIT_BARRIER(barrier); }

void* shmalloc(size_t bytes) { return malloc(bytes); }
void* shrealloc(void* block, size_t bytes) { return realloc(block, bytes); }
void shfree(void* block) { free(block); }

int cpus_online(void) {
  cpu_set_t processors;
  return sched_getaffinity(0, sizeof processors, &processors) == 0 ? CPU_COUNT(&processors) : 1;
}
