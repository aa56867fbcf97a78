/* The calls from the NX library to its kernel. The host reads this file too. */
#ifndef OLDIRON_NX_CALLS_H
#define OLDIRON_NX_CALLS_H

/* Each with its argument and its result. */
enum oldiron_nx_call {
  OLDIRON_NX_SEND,    /* a request; an id, or 0 if it was to wait and is done */
  OLDIRON_NX_RECEIVE, /* the same */
  OLDIRON_NX_WAIT,    /* an id; 1, or 0 if a handler has to run first */
  OLDIRON_NX_DONE,    /* an id; 1 or 0 */
  OLDIRON_NX_CANCEL,  /* an id */
  OLDIRON_NX_PROBE,   /* a selector; 1 or 0 */
  OLDIRON_NX_AWAIT,   /* a selector; 1, or 0 if a handler has to run first */
  OLDIRON_NX_MASK,    /* whether handlers are held back; the same before */
  OLDIRON_NX_RESUME,  /* returns from a handler */
  OLDIRON_NX_ASK,     /* an oldiron_nx_fact; its value */
  OLDIRON_NX_CLOCK,   /* where to put 64 bits of nanoseconds */
  OLDIRON_NX_KILL     /* a node, or -1 */
};

enum oldiron_nx_fact {
  OLDIRON_NX_MY_NODE,
  OLDIRON_NX_NODES,
  OLDIRON_NX_ROWS,
  OLDIRON_NX_ALGORITHM,
  OLDIRON_NX_LAST_LENGTH,
  OLDIRON_NX_LAST_NODE,
  OLDIRON_NX_LAST_TYPE,
  OLDIRON_NX_GLOBAL_LENGTH /* of the last message of a global operation */
};

enum oldiron_nx_algorithm { OLDIRON_NX_TREE, OLDIRON_NX_EXCHANGE, OLDIRON_NX_LINEAR };

enum oldiron_nx_flag {
  OLDIRON_NX_THEN_WAIT = 1,
  OLDIRON_NX_GLOBAL = 2 /* part of a global operation, whose types are apart from the program's */
};

/* Addresses are 32-bit words. */
struct oldiron_nx_request {
  int type; /* or selector */
  unsigned buffer;
  int length;
  int node;
  unsigned flags;
  unsigned handler;
  unsigned trampoline; /* called with the handler and its four arguments */
};

#endif
