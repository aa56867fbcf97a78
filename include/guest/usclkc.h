/* DYNIX's microsecond clock: a 32-bit counter that all processors read without using the bus. */
#ifndef OLDIRON_USCLKC_H
#define OLDIRON_USCLKC_H

#include <oldiron.h>

typedef unsigned long usclk_t;

/* On DYNIX this mapped the counter. Here it is always there. */
static __inline__ void usclk_init(void) {}

static __inline__ usclk_t getusclk(void) {
  usclk_t microseconds = 0;
  OLDIRON_CALL(OLDIRON_CALL_MICROSECONDS, microseconds);
  return microseconds;
}

#define GETUSCLK() getusclk()

#endif
