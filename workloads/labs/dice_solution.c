/* A row of counters for each worker, padded to whole lines of up to 64 bytes. */

#define SOLUTION
#include "dice.c"

#ifndef ROW
#define ROW 16
#endif

static _Alignas(64) unsigned counts[MOST_WORKERS][ROW];

static unsigned* counter(int worker, int face) { return &counts[worker][face]; }
