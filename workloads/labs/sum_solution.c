/* Recursive halving leaves each node with one piece of the sum, and doubling gathers the pieces. */

#define SOLUTION
#include "sum.c"

static void halve(long* x, long count, long bit) {
  if (bit == numnodes()) return;
  const long half = count / 2;
  long* kept = mynode() & bit ? x + half : x;
  long* given = mynode() & bit ? x : x + half;
  swap(mynode() ^ bit, given, work, half);
  add_work_to(kept, half);
  halve(kept, half, 2 * bit);
  swap(mynode() ^ bit, kept, given, half);
}

static void my_sum(long* x, long count) { halve(x, count, 1); }
