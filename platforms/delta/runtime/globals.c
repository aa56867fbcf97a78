/* The global operations, built from messages. */

#include <string.h>

#include "kernel.h"

struct reduction {
  void* x;
  void* work;
  long length;
  long count;
  void (*combine)(const struct reduction*); /* `work` into `x` */
  long (*operation)(void*, void*);
};

/* Between one pair the order is kept, so the sender's number is all the type that is needed. */
static long start_to(long node, const void* bytes, long length) {
  return start_send(ask(OLDIRON_NX_MY_NODE), bytes, length, node,
                    OLDIRON_NX_GLOBAL | OLDIRON_NX_THEN_WAIT);
}

static void send_to(long node, const void* bytes, long length) {
  finish(start_to(node, bytes, length));
}

static long receive_from(long node, void* bytes, long room) {
  finish(start_receive(node, bytes, room, OLDIRON_NX_GLOBAL | OLDIRON_NX_THEN_WAIT));
  return KERNEL(OLDIRON_NX_ASK, OLDIRON_NX_GLOBAL_LENGTH);
}

static void take_in(const struct reduction* reduction, long node) {
  receive_from(node, reduction->work, reduction->length);
  if (reduction->combine != NULL) reduction->combine(reduction);
}

/* Both shapes of tree have node 0 at the root, and number each subtree's nodes consecutively. The
   linear one has every other node for a child. Children come in order; 0 means no more. */
static int is_linear(void) { return ask(OLDIRON_NX_ALGORITHM) == OLDIRON_NX_LINEAR; }
static long parent_of(long node) { return is_linear() ? 0 : node & (node - 1); }

static long next_child(long node, long previous) {
  const long child = previous == node || is_linear() ? previous + 1 : 2 * previous - node;
  return child < ask(OLDIRON_NX_NODES) && parent_of(child) == node ? child : 0;
}

/* The largest subtree hears first. */
static void tell_children(long node, long previous, const void* bytes, long length) {
  const long child = next_child(node, previous);
  if (child == 0) return;
  tell_children(node, child, bytes, length);
  send_to(child, bytes, length);
}

static long spread(long node, void* bytes, long length, long room) {
  if (node != 0) length = receive_from(parent_of(node), bytes, room);
  tell_children(node, node, bytes, length);
  return length;
}

static void reduce_by_tree(const struct reduction* reduction, long node) {
  for (long child = node; (child = next_child(node, child)) != 0;) take_in(reduction, child);
  if (node != 0) send_to(parent_of(node), reduction->x, reduction->length);
  spread(node, reduction->x, reduction->length, reduction->length);
}

/* Recursive doubling. Nodes beyond a power of two go through a partner. */
static void reduce_by_exchange(const struct reduction* reduction, long node) {
  const long nodes = ask(OLDIRON_NX_NODES);
  long cube = 1;
  while (2 * cube <= nodes) cube *= 2;
  if (node >= cube) {
    send_to(node - cube, reduction->x, reduction->length);
    receive_from(node - cube, reduction->x, reduction->length);
    return;
  }
  if (node + cube < nodes) take_in(reduction, node + cube);
  for (long bit = 1; bit < cube; bit *= 2) {
    const long receiving =
        start_receive(node ^ bit, reduction->work, reduction->length, OLDIRON_NX_GLOBAL);
    send_to(node ^ bit, reduction->x, reduction->length);
    finish(receiving);
    if (reduction->combine != NULL) reduction->combine(reduction);
  }
  if (node + cube < nodes) send_to(node + cube, reduction->x, reduction->length);
}

static void reduce(struct reduction reduction) {
  const long node = ask(OLDIRON_NX_MY_NODE);
  if (ask(OLDIRON_NX_ALGORITHM) == OLDIRON_NX_EXCHANGE) {
    reduce_by_exchange(&reduction, node);
  } else {
    reduce_by_tree(&reduction, node);
  }
}

LIBRARY void gsync(void) { reduce((struct reduction){0}); }

/* NOLINTBEGIN(bugprone-macro-parentheses) */
#define ELEMENTWISE(name, type, result)                                                           \
  static void combine_##name(const struct reduction* reduction) {                                 \
    type* x = reduction->x;                                                                       \
    const type* work = reduction->work;                                                           \
    for (const type* end = x + reduction->count; x < end; ++x, ++work) {                          \
      const type a = *x;                                                                          \
      const type b = *work;                                                                       \
      *x = (result);                                                                              \
    }                                                                                             \
  }                                                                                               \
  LIBRARY void name(void* x, long count, void* work) {                                            \
    reduce((struct reduction){x, work, count * (long)sizeof(type), count, combine_##name, NULL}); \
  }
/* NOLINTEND(bugprone-macro-parentheses) */

ELEMENTWISE(gdsum, double, a + b)
ELEMENTWISE(gdprod, double, (a)*b)
ELEMENTWISE(gdhigh, double, a > b ? a : b)
ELEMENTWISE(gdlow, double, a < b ? a : b)
ELEMENTWISE(gssum, float, a + b)
ELEMENTWISE(gsprod, float, (a)*b)
ELEMENTWISE(gshigh, float, a > b ? a : b)
ELEMENTWISE(gslow, float, a < b ? a : b)
ELEMENTWISE(gisum, unsigned long, a + b)
ELEMENTWISE(giprod, unsigned long, (a)*b)
ELEMENTWISE(gihigh, long, a > b ? a : b)
ELEMENTWISE(gilow, long, a < b ? a : b)
ELEMENTWISE(gior, long, a | b)
ELEMENTWISE(giand, long, (a)&b)
ELEMENTWISE(glor, long, a || b)
ELEMENTWISE(gland, long, (a) && b)

static void combine_by_operation(const struct reduction* reduction) {
  reduction->operation(reduction->x, reduction->work);
}

LIBRARY void gopf(void* x, long length, void* work, nx_operation_t operation) {
  reduce((struct reduction){x, work, length, 1, combine_by_operation,
                            (long (*)(void*, void*))operation});
}

static long gather(const void* x, long length, char* y, long room) {
  const long node = ask(OLDIRON_NX_MY_NODE);
  /* Through the kernel if it does not fit, so that the error is that of any message too long. */
  if (length > room) {
    start_send(node, x, length, node, OLDIRON_NX_GLOBAL);
    receive_from(node, y, room);
  }
  memmove(y, x, (size_t)length);
  for (long child = node; (child = next_child(node, child)) != 0;)
    length += receive_from(child, y + length, room - length);
  if (node != 0) send_to(parent_of(node), y, length);
  return spread(node, y, length, room);
}

LIBRARY void gcol(const void* x, long length, void* y, long room, void* gathered) {
  const long total = gather(x, length, y, room);
  if (gathered != NULL) *(long*)gathered = total;
}

LIBRARY void gcolx(const void* x, const void* lengths, void* y) {
  const long* each = lengths;
  long room = 0;
  for (long node = ask(OLDIRON_NX_NODES); node-- > 0;) room += each[node];
  gather(x, each[ask(OLDIRON_NX_MY_NODE)], y, room);
}
