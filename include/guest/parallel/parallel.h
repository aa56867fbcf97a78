/* DYNIX's locks, barriers and shared memory. Workers are threads, so every global is shared, as
   under DYNIX's cc -Y. */
#ifndef OLDIRON_PARALLEL_PARALLEL_H
#define OLDIRON_PARALLEL_PARALLEL_H

#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#else
#define shared
#define private _Thread_local
#endif

typedef unsigned char slock_t;
enum { L_UNLOCKED = 0, L_LOCKED = 1 };
enum { L_FAILED = 0, L_SUCCESS = 1 };

typedef struct {
  volatile unsigned short count; /* still to arrive */
  volatile unsigned short epoch;
  unsigned short limit;
} __attribute__((aligned(4))) sbarrier_t;

void s_init_lock(slock_t* lock);
void s_lock(slock_t* lock);
void s_unlock(slock_t* lock);
/* Tries once, and returns L_SUCCESS or L_FAILED. */
int s_clock(slock_t* lock);

void s_init_barrier(sbarrier_t* barrier, int workers);
void s_wait_barrier(sbarrier_t* barrier);

void* shmalloc(size_t bytes);
void* shrealloc(void* block, size_t bytes);
void shfree(void* block);
/* Not DYNIX's. Where nodes have memories of their own, whole pages of that node's; elsewhere,
   shmalloc. Worker n runs on node n. NULL, with errno EINVAL, if there is no such node. */
void* shmalloc_on(int node, size_t bytes);

int cpus_online(void);

/* The same, inline. */

static __inline__ slock_t oldiron_exchange_lock(volatile slock_t* lock, slock_t value) {
  __asm__ __volatile__("xchgb %0, %1" : "+q"(value), "+m"(*lock) : : "memory");
  return value;
}

static __inline__ void S_INIT_LOCK(volatile slock_t* lock) { *lock = L_UNLOCKED; }

static __inline__ int S_CLOCK(volatile slock_t* lock) {
  return oldiron_exchange_lock(lock, L_LOCKED) == L_UNLOCKED ? L_SUCCESS : L_FAILED;
}

static __inline__ void S_LOCK(volatile slock_t* lock) {
  while (S_CLOCK(lock) == L_FAILED) {
    while (*lock != L_UNLOCKED) {
    }
  }
}

static __inline__ void S_UNLOCK(volatile slock_t* lock) { oldiron_exchange_lock(lock, L_UNLOCKED); }

static __inline__ void S_INIT_BARRIER(sbarrier_t* barrier, int workers) {
  barrier->limit = (unsigned short)workers;
  barrier->count = barrier->limit;
  barrier->epoch = 0;
}

/* The last to arrive returns 1 at once. The others return 0 when it has opened the barrier. */
static __inline__ int oldiron_arrive_last(sbarrier_t* barrier) {
  const unsigned short epoch = barrier->epoch;
  unsigned char last = 0;
  __asm__ __volatile__("lock decw %0" : "+m"(barrier->count), "=@ccz"(last) : : "memory");
  if (last) return 1;
  while (barrier->epoch == epoch) {
  }
  __asm__ __volatile__("" : : : "memory");
  return 0;
}

static __inline__ void oldiron_open_barrier(sbarrier_t* barrier) {
  __asm__ __volatile__("" : : : "memory");
  barrier->count = barrier->limit;
  barrier->epoch = (unsigned short)(barrier->epoch + 1);
}

static __inline__ void S_WAIT_BARRIER(sbarrier_t* barrier) {
  if (oldiron_arrive_last(barrier)) oldiron_open_barrier(barrier);
}

#ifdef __cplusplus
}
#endif

#endif
