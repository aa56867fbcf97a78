#include <stdio.h>

#include "kernel.h"

LIBRARY void csend(long type, const void* buffer, long length, long node, long pid) {
  (void)pid;
  finish(start_send(type, buffer, length, node, OLDIRON_NX_THEN_WAIT));
}

LIBRARY void crecv(long selector, void* buffer, long length) {
  finish(start_receive(selector, buffer, length, OLDIRON_NX_THEN_WAIT));
}

LIBRARY long csendrecv(long type, const void* request, long request_length, long node, long pid,
                       long selector, void* reply, long reply_length) {
  (void)pid;
  const long answer = start_receive(selector, reply, reply_length, 0);
  finish(start_send(type, request, request_length, node, OLDIRON_NX_THEN_WAIT));
  finish(answer);
  return ask(OLDIRON_NX_LAST_LENGTH);
}

LIBRARY void gsendx(long type, const void* buffer, long length, const void* nodes, long count) {
  for (long i = 0; i < count; ++i) {
    finish(start_send(type, buffer, length, ((const long*)nodes)[i], OLDIRON_NX_THEN_WAIT));
  }
}

LIBRARY long isend(long type, const void* buffer, long length, long node, long pid) {
  (void)pid;
  return start_send(type, buffer, length, node, 0);
}

LIBRARY long irecv(long selector, void* buffer, long length) {
  return start_receive(selector, buffer, length, 0);
}

LIBRARY void msgwait(long id) {
  while (!KERNEL(OLDIRON_NX_WAIT, id)) {
  }
}

LIBRARY long msgdone(long id) { return KERNEL(OLDIRON_NX_DONE, id); }
LIBRARY void msgcancel(long id) { KERNEL(OLDIRON_NX_CANCEL, id); }

LIBRARY void cprobe(long selector) {
  while (!KERNEL(OLDIRON_NX_AWAIT, selector)) {
  }
}

LIBRARY long iprobe(long selector) { return KERNEL(OLDIRON_NX_PROBE, selector); }
LIBRARY long infocount(void) { return ask(OLDIRON_NX_LAST_LENGTH); }
LIBRARY long infonode(void) { return ask(OLDIRON_NX_LAST_NODE); }
LIBRARY long infotype(void) { return ask(OLDIRON_NX_LAST_TYPE); }
LIBRARY long infopid(void) { return 0; }

static void run_handler(void (*handler)(long, long, long, long), long type, long length,
                        long node) {
  handler(type, length, node, 0);
  KERNEL(OLDIRON_NX_RESUME, 0);
}

LIBRARY void hrecv(long selector, void* buffer, long length, nx_handler_t handler) {
  const struct oldiron_nx_request request = {selector,          (unsigned)buffer,     length, 0, 0,
                                             (unsigned)handler, (unsigned)run_handler};
  KERNEL(OLDIRON_NX_RECEIVE, &request);
}

LIBRARY long masktrap(long masked) { return KERNEL(OLDIRON_NX_MASK, masked); }
LIBRARY long mynode(void) { return ask(OLDIRON_NX_MY_NODE); }
LIBRARY long numnodes(void) { return ask(OLDIRON_NX_NODES); }
LIBRARY long mypid(void) { return 0; }

LIBRARY long nodedim(void) {
  const long nodes = ask(OLDIRON_NX_NODES);
  long dimension = 0;
  while (1L << dimension < nodes) ++dimension;
  return dimension;
}

LIBRARY long mypart(void* rows, void* columns) {
  *(long*)rows = ask(OLDIRON_NX_ROWS);
  *(long*)columns = ask(OLDIRON_NX_NODES) / *(long*)rows;
  return 0;
}

static long long nanoseconds(void) {
  long long now = 0;
  KERNEL(OLDIRON_NX_CLOCK, &now);
  return now;
}

LIBRARY double dclock(void) { return (double)nanoseconds() * 1e-9; }
LIBRARY unsigned long mclock(void) { return (unsigned long)(nanoseconds() / 1000000); }

/* There is no other process to yield to. */
LIBRARY void flick(void) {}

LIBRARY void killproc(long node, long pid) {
  (void)pid;
  fflush(NULL);
  KERNEL(OLDIRON_NX_KILL, node);
}
