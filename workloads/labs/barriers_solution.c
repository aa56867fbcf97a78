/* Workers arrive up a tree with four children to a node, and one flag releases them all. */

#define SOLUTION
#include "barriers.c"

/* A byte for each child, so that a parent watches all four with one load. A byte holds the
   parity of its child's latest episode. */
static union {
  _Alignas(64) volatile unsigned all;
  volatile unsigned char child[4];
} arrived[MOST_WORKERS];

static void my_barrier(int me, int workers, int episode) {
  static const unsigned ones[] = {0, 0x1, 0x101, 0x10101, 0x1010101};
  const int children = workers - (4 * me + 1);
  if (children > 0) {
    const unsigned expected = episode & 1 ? ones[children < 4 ? children : 4] : 0;
    while (arrived[me].all != expected) {
    }
  }
  if (me == 0) {
    released.episode = episode;
  } else {
    const unsigned place = me - 1;
    arrived[place / 4].child[place % 4] = episode & 1;
    await(&released, episode);
  }
}
