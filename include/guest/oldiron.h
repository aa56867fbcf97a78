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

/* What a simulator says of itself, for --view and --trace: an LP executes an event, an LP rolls
   back to a time, and GVT is known. A time is an integer that is not negative, a float or a double.
 */
#define oldiron_mark_event(lp, time) OLDIRON_MARK_OF_LP(OLDIRON_MARK_EVENT, lp, time)
#define oldiron_mark_rollback(lp, time) OLDIRON_MARK_OF_LP(OLDIRON_MARK_ROLLBACK, lp, time)

#ifdef __i386__
#define oldiron_mark_gvt(time)                                \
  __asm__ __volatile__ __inline__("nopl %c0(%%eax); nopl %k1" \
                                  :                           \
                                  : "i"(OLDIRON_MARK_CALL(OLDIRON_MARK_GVT, time)), "rm"(+(time)))

#define OLDIRON_MARK_OF_LP(kind, lp, time)                                             \
  __asm__ __volatile__ __inline__("nopl %c0(%%eax); nopl %k1; nopl %k2"                \
                                  :                                                    \
                                  : "i"(OLDIRON_MARK_CALL(kind, time)), "rm"(+(time)), \
                                    "rm"((unsigned)(lp)))

/* The array's size refuses a long double. */
#define OLDIRON_MARK_CALL(kind, time)                                                    \
  (OLDIRON_CALL_BASE + OLDIRON_CALL_MARK + (int)(kind) +                                 \
   (sizeof(char[sizeof(time) <= 8 ? (int)sizeof(time) : -1]) == 8) * OLDIRON_MARK_WIDE + \
   ((__typeof__(+(time)))0.5 != 0) * OLDIRON_MARK_FLOATING)
#else /* code that the host shares with guests */
#define oldiron_mark_gvt(time) ((void)(time))
#define OLDIRON_MARK_OF_LP(kind, lp, time) ((void)(lp), (void)(time))
#endif

#endif
