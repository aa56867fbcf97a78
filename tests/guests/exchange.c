/* Rounds of 64-byte messages at varying distances, for NX or, with USE_MPI, for MPI. */

#include <stdio.h>

#ifdef USE_MPI
#include <mpi.h>
#else
#include <nx.h>
#endif

enum { ROUNDS = 400, WORDS = 16 };

int main(int count, char** arguments) {
  int me = 0, nodes = 0;
#ifdef USE_MPI
  MPI_Init(&count, &arguments);
  MPI_Comm_rank(MPI_COMM_WORLD, &me);
  MPI_Comm_size(MPI_COMM_WORLD, &nodes);
#else
  (void)count;
  (void)arguments;
  me = mynode();
  nodes = numnodes();
#endif
  unsigned out[WORDS] = {(unsigned)me}, in[WORDS];
  for (int round = 0; round < ROUNDS; ++round) {
    const int distance = 1 + round * 37 % (nodes - 1);
#ifdef USE_MPI
    MPI_Sendrecv(out, WORDS, MPI_UNSIGNED, (me + distance) % nodes, round, in, WORDS, MPI_UNSIGNED,
                 (me + nodes - distance) % nodes, round, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
#else
    csend(round, out, sizeof out, (me + distance) % nodes, 0);
    crecv(round, in, sizeof in);
#endif
    out[0] = out[0] * 31 + in[0];
  }
  if (me == 0) printf("checksum %u\n", out[0]);
#ifdef USE_MPI
  MPI_Finalize();
#endif
  return 0;
}
