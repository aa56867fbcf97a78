/* Nodes that read their buffers while messages land in them, and write those that are being sent.
   With the argument "fault", one of them follows a null pointer at the end. */

#include <nx.h>
#include <stdio.h>
#include <string.h>

enum { ROUNDS = 60, WORDS = 2048 };

static volatile unsigned in[WORDS], out[WORDS];

int main(int count, char** arguments) {
  const long me = mynode(), nodes = numnodes();
  unsigned sum = (unsigned)me;
  for (long round = 0; round < ROUNDS; ++round) {
    const long bytes = (round % 3 == 0 ? WORDS : 16) * (long)sizeof in[0];
    const long receive = irecv(round, (void*)in, bytes);
    const long send = isend(round, (void*)out, bytes, (me + 1 + round % (nodes - 1)) % nodes, 0);
    while (!msgdone(receive)) {
      for (unsigned i = 0; i < 100 + sum % 200; ++i) out[i] = sum = sum * 31 + in[i % 16];
    }
    msgwait(send);
  }
  printf("%u\n", sum);
  if (me == 3 && count > 1 && strcmp(arguments[1], "fault") == 0) *(volatile int*)NULL = 1;
  return 0;
}
