/* What the programs for the message-passing machines have in common. */
#ifndef OLDIRON_LAB_NODES_H
#define OLDIRON_LAB_NODES_H

#include <nx.h>
#include <oldiron.h>

#include "lab.h"

/* Nodes leave gsync at different times. These agree on a time instead, and wait for it. */
static inline void start_together(void) {
  double start = dclock() + 0.1;
  double work = 0;
  gdhigh(&start, 1, &work);
  for (double left = 0; (left = start - dclock()) > 0;) oldiron_spin((unsigned long)(left * 2e7));
}

/* Keeps a node that has finished off the network while others are still being timed. */
static inline void linger(void) { oldiron_spin(40000000); }

/* For main to return. Node 0 speaks for all. */
static inline int joint_verdict(int correct) {
  long all = correct;
  long work = 0;
  gland(&all, 1, &work);
  return mynode() == 0 ? verdict((int)all) : 0;
}

/* Node 0 reads the arguments while the others wait, so that a complaint is made only once. */
static inline void wait_for_node_0(void) {
  if (mynode() != 0) crecv(0, NULL, 0);
}

static inline void let_others_go(void) {
  if (mynode() == 0) csend(0, NULL, 0, -1, 0);
}

#endif
