/* Every node has a vector, and ends with the sum of them all. Arguments: the method, and the
   vector's length. See docs/labs/mesh.md. */

#include "nodes.h"

enum { LONGEST = 16384, TYPE = 1 };
static long vector[LONGEST], work[LONGEST];

static void add_work_to(long* x, long count) {
  for (long i = 0; i < count; ++i) x[i] += work[i];
}

/* Sends `count` numbers to the partner, and receives as many from it. */
static void swap(long partner, const long* out, long* in, long count) {
  const long receiving = irecv(TYPE + partner, in, count * (long)sizeof *in);
  csend(TYPE + mynode(), out, count * (long)sizeof *out, partner, 0);
  msgwait(receiving);
}

static void my_sum(long* x, long count);

#ifndef SOLUTION /* Your part. The nodes are a power of two, and divide `count`. */
static void my_sum(long* x, long count) {
  for (long bit = 1; bit < numnodes(); bit *= 2) {
    swap(mynode() ^ bit, x, work, count);
    add_work_to(x, count);
  }
}
#endif

int main(int argc, char** argv) {
  static const char* const names[] = {"library", "mine", NULL};
  const long nodes = numnodes();
  wait_for_node_0();
  const int mine = choice(argc, argv, names);
  const long count = number(argc, argv, 1, 1, LONGEST);
  require(!mine || ((nodes & (nodes - 1)) == 0 && count % nodes == 0),
          "for 'mine', --procs must be a power of two, and the length a multiple of it");
  let_others_go();

  for (long i = 0; i < count; ++i) vector[i] = mynode() + i;
  start_together();
  oldiron_begin_timing();
  if (mine) {
    my_sum(vector, count);
  } else {
    gisum(vector, count, work);
  }
  oldiron_end_timing();

  linger();
  int correct = 1;
  for (long i = 0; i < count; ++i) correct &= vector[i] == nodes * (nodes - 1) / 2 + nodes * i;
  return joint_verdict(correct);
}
