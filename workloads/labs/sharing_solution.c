/* With the loops exchanged, a word stays in a register and is written once in a turn. */

#define SOLUTION
#include "sharing.c"

static void take_turn(void) {
  for (int i = 0; i < WORDS; ++i) {
    int word = data[i];
    for (int pass = 1; pass <= PASSES; ++pass) word += pass;
    data[i] = word;
  }
}
