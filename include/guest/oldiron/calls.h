/* The calls from a guest to the machine. The host reads this file too. */
#ifndef OLDIRON_CALLS_H
#define OLDIRON_CALLS_H

/* A call is the long no-op `nopl OLDIRON_CALL_BASE + number(%eax)`, with its argument and its
   result in eax. Other x86 implementations pass over it, so a guest also runs under them. */
enum {
  OLDIRON_CALL_BASE = 0x4f490000,
  OLDIRON_CALL_LIMIT = 0x100,

  OLDIRON_CALL_SPIN = 0,
  OLDIRON_CALL_BEGIN_TIMING = 1,
  OLDIRON_CALL_END_TIMING = 2,
  OLDIRON_CALL_MICROSECONDS = 3,
  OLDIRON_CALL_PLACE = 4, /* with the address of a start, pages and a node; gives 0 if it is done */
  OLDIRON_CALL_NX = 0x10, /* plus an oldiron_nx_call */
  OLDIRON_CALL_PARIS = 0x20,    /* with the address of an instruction */
  OLDIRON_CALL_ACTIVITY = 0x80, /* plus an oldiron_activity */
  OLDIRON_CALL_MARK = 0xf0      /* plus an oldiron_mark, and the bits of its time's type */
};

/* A mark's call is followed by `nopl TIME` and, but for GVT, `nopl LP`. Each names the register or
   the memory that holds the value anyway, and the machine takes all three as one instruction. */
enum oldiron_mark {
  OLDIRON_MARK_EVENT = 0,
  OLDIRON_MARK_ROLLBACK = 1,
  OLDIRON_MARK_GVT = 2,
  OLDIRON_MARK_KINDS = 3, /* the mask of these */
  OLDIRON_MARK_WIDE = 4,  /* 64 bits, in memory or in one of gcc's pairs of registers */
  OLDIRON_MARK_FLOATING = 8
};

/* What a thread is doing, for the breakdown of where the time went. */
enum oldiron_activity {
  OLDIRON_WORK = 0,
  OLDIRON_SEARCH = 1,
  OLDIRON_SYNCHRONIZE = 2,
  OLDIRON_IDLE = 3
};

#endif
