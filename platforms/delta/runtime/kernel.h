#ifndef OLDIRON_DELTA_KERNEL_H
#define OLDIRON_DELTA_KERNEL_H

#include <nx.h>
#include <oldiron.h>
#include <oldiron/nx_calls.h>

#define KERNEL(call, argument)                          \
  __extension__({                                       \
    long value = (long)(argument);                      \
    OLDIRON_CALL(OLDIRON_CALL_NX + (int)(call), value); \
    value;                                              \
  })

/* A program's own function may have one of the library's names. */
#define LIBRARY __attribute__((weak))

static inline void finish(long id) {
  while (id != 0 && !KERNEL(OLDIRON_NX_WAIT, id)) {
  }
}

static inline long start_send(long type, const void* buffer, long length, long node,
                              unsigned flags) {
  const struct oldiron_nx_request request = {type, (unsigned)buffer, length, node, flags, 0, 0};
  return KERNEL(OLDIRON_NX_SEND, &request);
}

static inline long start_receive(long selector, void* buffer, long length, unsigned flags) {
  const struct oldiron_nx_request request = {selector, (unsigned)buffer, length, 0, flags, 0, 0};
  return KERNEL(OLDIRON_NX_RECEIVE, &request);
}

static inline long ask(enum oldiron_nx_fact fact) { return KERNEL(OLDIRON_NX_ASK, fact); }

#endif
