/* Every node of a square mesh swaps one message with a partner. Arguments: the pattern, and the
   message's bytes. See docs/labs/mesh.md. */

#include "nodes.h"

enum { MOST_BYTES = 65536, TYPE = 1 };
enum pattern { NEIGHBOUR, MIRROR, TRANSPOSE };
static const char* const names[] = {"neighbour", "mirror", "transpose", NULL};

static long partner_of(long node, long side, enum pattern pattern) {
  const long row = node / side;
  const long column = node % side;
  if (pattern == NEIGHBOUR) return row * side + (column ^ 1);
  if (pattern == MIRROR) return row * side + (side - 1 - column);
  return column * side + row;
}

static unsigned char out[MOST_BYTES], in[MOST_BYTES];

int main(int argc, char** argv) {
  wait_for_node_0();
  const enum pattern pattern = choice(argc, argv, names);
  const long bytes = number(argc, argv, 8192, 1, MOST_BYTES);
  long side = 2;
  while (side * side < numnodes()) side += 2;
  require(side * side == numnodes(), "the nodes must form a square: try --procs 16, 64 or 256");
  let_others_go();

  const long partner = partner_of(mynode(), side, pattern);
  out[0] = out[bytes - 1] = (unsigned char)mynode();
  const long receiving = irecv(TYPE, in, bytes);
  start_together();
  oldiron_begin_timing();
  csend(TYPE, out, bytes, partner, 0);
  msgwait(receiving);
  oldiron_end_timing();

  linger();
  return joint_verdict(in[0] == (unsigned char)partner && in[bytes - 1] == in[0]);
}
