/* DYNIX's microtasking library. Calls that return int give 0, or -1 with errno set, unless they
   say otherwise. */
#ifndef OLDIRON_PARALLEL_MICROTASK_H
#define OLDIRON_PARALLEL_MICROTASK_H

#include <parallel/parallel.h>

#ifdef __cplusplus
extern "C" {
#endif

enum { MAXPROCS = 128 };

/* The number of workers, the parent included; by default half the processors. It cannot be
   changed while children exist. */
int m_set_procs(int workers);
int m_get_numprocs(void);
/* The parent is 0. */
int m_get_myid(void);

/* All workers call the function with up to 32 words of arguments. Returns when all have. The
   children are made once, and spin between calls. */
int oldiron_fork(void (*function)(void), ...);
#ifndef __cplusplus
#define m_fork(function, ...) oldiron_fork((void (*)(void))(function), ##__VA_ARGS__)
#endif

/* Counts from 1 across all workers, and starts again at m_fork, m_sync and m_single. */
int m_next(void);
void m_sync(void);
void m_lock(void);
void m_unlock(void);

/* Only the parent runs what stands between m_single(); and m_multi(); in one block. */
int oldiron_begin_single(void);
#define m_single()              \
  if (oldiron_begin_single()) { \
  (void)0
#define m_multi() \
  }               \
  m_sync()

/* Outside m_fork only. Parked children give up their processors. */
int m_park_procs(void);
int m_rele_procs(void);
int m_kill_procs(void);

#ifdef __cplusplus
}

template <class Type>
struct oldiron_as_declared {
  using type = Type;
};

template <class Result, class... Parameters>
int m_fork(Result (*function)(Parameters...),
           typename oldiron_as_declared<Parameters>::type... arguments) {
  /* The variable arguments of oldiron_fork would widen a float and copy what a reference names. */
  auto call = [&] { function(arguments...); };
  void (*enter)(decltype(call)*) = [](decltype(call)* work) { (*work)(); };
  return oldiron_fork(reinterpret_cast<void (*)()>(enter), &call);
}
#endif

#endif
