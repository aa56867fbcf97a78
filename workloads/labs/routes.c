/* Every processor of the CM-2 sends one number through the router, and the receivers add up what
   they get. Arguments: the pattern, and the number's bits. See docs/labs/scans-and-router.md. */

#include <cm/paris.h>

#include "lab.h"

enum { MOST_PROCESSORS = 65536 };
enum pattern { SELF, NEXT, OPPOSITE, RANDOM, REVERSE, ONE };
static const char* const names[] = {"self", "next", "opposite", "random", "reverse", "one", NULL};

static unsigned receiver[MOST_PROCESSORS], expected[MOST_PROCESSORS];

static unsigned with_bits_reversed(unsigned address, unsigned processors) {
  unsigned reversed = 0;
  for (unsigned bit = 1; bit < processors; bit *= 2) reversed = 2 * reversed + !!(address & bit);
  return reversed;
}

static void choose_receivers(enum pattern pattern, unsigned processors) {
  for (unsigned i = 0; i < processors; ++i) {
    if (pattern == SELF) receiver[i] = i;
    if (pattern == NEXT) receiver[i] = (i + 1) % processors;
    if (pattern == OPPOSITE) receiver[i] = processors - 1 - i;
    if (pattern == REVERSE) receiver[i] = with_bits_reversed(i, processors);
    if (pattern == ONE) receiver[i] = 0;
    if (pattern == RANDOM) { /* a permutation */
      const unsigned other = (unsigned)rand() % (i + 1);
      receiver[i] = receiver[other];
      receiver[other] = i;
    }
  }
}

int main(int argc, char** argv) {
  const enum pattern pattern = choice(argc, argv, names);
  const unsigned bits = number(argc, argv, 32, 1, 32);
  CM_init();
  const unsigned processors = CM_physical_processors_limit;
  const CM_field_id_t address = CM_allocate_heap_field(32);
  const CM_field_id_t sent = CM_allocate_heap_field(32);
  const CM_field_id_t received = CM_allocate_heap_field(32);

  choose_receivers(pattern, processors);
  for (unsigned i = 0; i < processors; ++i) {
    CM_u_write_to_processor_1L(i, address, receiver[i], 32);
    expected[receiver[i]] += i;
  }
  CM_my_send_address(sent);

  oldiron_begin_timing();
  CM_send_with_u_add_1L(received, address, sent, bits, CM_no_field);
  oldiron_end_timing();

  int correct = 1;
  for (unsigned i = 0; i < processors; ++i) {
    correct &= CM_u_read_from_processor_1L(i, received, bits) == (expected[i] & ~0U >> (32 - bits));
  }
  return verdict(correct);
}
