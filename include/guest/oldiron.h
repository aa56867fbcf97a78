/* What a guest can ask of the emulator, on any machine. Only oldiron_spin takes time. */
#ifndef OLDIRON_H
#define OLDIRON_H

#include <oldiron/calls.h>

#define OLDIRON_CALL(number, value)                        \
  __asm__ __volatile__("nopl %c1(%%eax)"                   \
                       : "+a"(value)                       \
                       : "i"(OLDIRON_CALL_BASE + (number)) \
                       : "memory")

/* A busy loop of exactly this many processor clocks, which uses no memory. */
static __inline__ void oldiron_spin(unsigned long clocks) {
  OLDIRON_CALL(OLDIRON_CALL_SPIN, clocks);
}

/* The record's seconds and counters cover the time between these two, on all processors. Regions
   may nest and follow one another. Without any, they cover the whole run. */
static __inline__ void oldiron_begin_timing(void) {
  unsigned long unused = 0;
  OLDIRON_CALL(OLDIRON_CALL_BEGIN_TIMING, unused);
}

static __inline__ void oldiron_end_timing(void) {
  unsigned long unused = 0;
  OLDIRON_CALL(OLDIRON_CALL_END_TIMING, unused);
}

/* From here on, the thread's time counts as this oldiron_activity, which must be a constant. */
#define oldiron_set_activity(activity)   \
  __asm__ __volatile__("nopl %c0(%%eax)" \
                       :                 \
                       : "i"(OLDIRON_CALL_BASE + OLDIRON_CALL_ACTIVITY + (int)(activity)))

#endif
