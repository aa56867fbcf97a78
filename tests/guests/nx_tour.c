/* Checks every NX call against what it must give, on any number of nodes. Prints "ok" on node 0. */

#include <assert.h>
#include <mesh.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static long me, nodes, left, right;

static void point_to_point(void) {
  long word = -1;
  csend(3, &me, sizeof me, right, 0);
  csend(40, "later", 6, right, 0);
  csend(5, "five", 5, right, 0);
  char text[8];
  cprobe(5);
  assert(infocount() == 5 && infonode() == left && infotype() == 5 && infopid() == mypid());
  assert(!iprobe(4) && iprobe(-1) && infotype() == 3);
  crecv((long)(0x80000000U | 1U << 30), text, sizeof text);
  assert(strcmp(text, "later") == 0);
  crecv((long)(0x80000000U | 1U << 5 | 1U << 6), text, sizeof text);
  assert(strcmp(text, "five") == 0);
  crecv(-1, &word, sizeof word);
  assert(word == left);
  gsync();

  msgcancel(irecv(7, text, 1));
  const long receiving = irecv(7, &word, sizeof word);
  assert(!msgdone(receiving));
  gsync();
  msgwait(isend(7, &nodes, sizeof nodes, right, 0));
  while (!msgdone(receiving)) flick();
  assert(word == nodes);
  assert(csendrecv(8, "ask", 4, right, 0, 8, text, sizeof text) == 4 && strcmp(text, "ask") == 0);
}

static void long_messages(void) {
  enum { LENGTH = 20001 };
  static unsigned char out[LENGTH], in[LENGTH];
  for (int i = 0; i < LENGTH; ++i) out[i] = (unsigned char)(i * 7 + me);
  const long sending = isend(9, out, LENGTH, right, 0);
  const long overtaking = isend(9, out, 1, right, 0);
  crecv(9, in, LENGTH);
  for (int i = 0; i < LENGTH; ++i) assert(in[i] == (unsigned char)(i * 7 + left));
  crecv(9, in, 1);
  msgwait(sending);
  msgwait(overtaking);
}

static void to_many(void) {
  long word = 0;
  const long some[] = {0, nodes - 1};
  if (me == nodes / 2) {
    csend(10, &me, sizeof me, -1, 0);
    gsendx(11, &me, sizeof me, some, nodes > 1 ? 2 : 1);
  } else {
    crecv(10, &word, sizeof word);
    assert(word == nodes / 2);
  }
  if (me == 0 || me == nodes - 1) crecv(11, &word, sizeof word);

  const long receiving = irecv(FORCE_TYPE + 1, &word, sizeof word);
  gsync();
  csend(FORCE_TYPE, &me, sizeof me, right, 0);
  csend(FORCE_TYPE + 1, &me, sizeof me, right, 0);
  msgwait(receiving);
  assert(word == left && !iprobe(-1));
  gsync();
}

static volatile long handled;
static long handler_word;

static void handler(long type, long length, long node, long pid) {
  assert(type == 12 && length == sizeof(long) && node == left && pid == 0 && handler_word == left);
  if (++handled == 2) csend(13, NULL, 0, me, 0);
}

static void handlers(void) {
  assert(masktrap(1) == 0);
  hrecv(12, &handler_word, sizeof handler_word, handler);
  csend(12, &me, sizeof me, right, 0);
  for (const double start = dclock(); dclock() < start + 0.01;) assert(!handled);
  assert(masktrap(0) == 1);
  while (!handled) {
  }
  hrecv(12, &handler_word, sizeof handler_word, handler);
  csend(12, &me, sizeof me, right, 0);
  crecv(13, NULL, 0); /* only the handler sends this */
  assert(mclock() >= 10);
}

static long add_shorts(short* x, const short* work) { return *x = (short)(*x + *work); }

#define CHECK(call, type, mine, expected)   \
  do {                                      \
    type x[2] = {1, (type)(mine)}, work[2]; \
    call(x, 2, work);                       \
    assert(x[1] == (type)(expected));       \
  } while (0)

static void reductions(void) {
  const long sum = nodes * (nodes - 1) / 2;
  const long factor = me == 0 || me == nodes - 1 ? 3 : 1;
  const long product = nodes > 1 ? 9 : 3;
  CHECK(gdsum, double, me, sum);
  CHECK(gssum, float, me, sum);
  CHECK(gisum, long, -me, -sum);
  CHECK(gdprod, double, factor, product);
  CHECK(gsprod, float, factor, product);
  CHECK(giprod, long, factor, product);
  CHECK(gdhigh, double, me, nodes - 1);
  CHECK(gshigh, float, me, nodes - 1);
  CHECK(gihigh, long, me - 2, nodes - 3);
  CHECK(gdlow, double, -me, 1 - nodes);
  CHECK(gslow, float, -me, 1 - nodes);
  CHECK(gilow, long, 1 - me, 2 - nodes);
  CHECK(gior, long, me == 0 ? 4 : 1, nodes > 1 ? 5 : 4);
  CHECK(giand, long, me == 0 ? 6 : 3, nodes > 1 ? 2 : 6);
  CHECK(glor, long, me == nodes - 1, 1);
  CHECK(gland, long, me != nodes - 1, 0);
  short count = 2, work = 0;
  gopf(&count, sizeof count, &work, add_shorts);
  assert(count == 2 * nodes);
}

static void gathers(void) {
  static long lengths[512];
  static short all[1024], again[1024];
  const short mine[2] = {(short)me, (short)me};
  long expected = 0, gathered = 0;
  for (long node = 0; node < nodes; ++node) lengths[node] = node % 3 * 2;
  gcol(mine, lengths[me], all, sizeof all, &gathered);
  gcolx(mine, lengths, again);
  for (long node = 0; node < nodes; ++node) {
    for (long i = 0; i < node % 3; ++i, ++expected)
      assert(all[expected] == node && again[expected] == node);
  }
  assert(gathered == 2 * expected);
}

int main(void) {
  me = mynode();
  nodes = numnodes();
  left = (me + nodes - 1) % nodes;
  right = (me + 1) % nodes;
  point_to_point();
  long_messages();
  to_many();
  handlers();
  reductions();
  gathers();
  long rows = 0, columns = 0;
  mypart(&rows, &columns);
  if (me == 0) printf("ok %ldx%ld %ld", rows, columns, nodedim());
  return 0;
}
