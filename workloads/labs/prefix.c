/* Running sums of 0, 1, 2, ... on the CM-2. Arguments: the method, and the virtual processors for
   each physical one. See docs/labs/scans-and-router.md. */

#include <cm/paris.h>

#include "lab.h"

enum { BITS = 32 };

static void by_scan(CM_field_id_t x) {
  CM_scan_with_u_add_1L(x, x, 0, BITS, CM_upward, CM_inclusive, CM_none, CM_no_field);
}

/* Each element is added to the one 1 further on, then 2, then 4, ... */
static void by_doubling(CM_field_id_t x, unsigned elements) {
  const CM_field_id_t address = CM_allocate_stack_field(BITS);
  const CM_field_id_t copy = CM_allocate_stack_field(BITS);
  for (unsigned distance = 1; distance < elements; distance *= 2) {
    CM_my_send_address(address);
    CM_u_add_constant_2_1L(address, distance, BITS);
    CM_u_lt_constant_1L(address, elements, BITS);
    CM_logand_context_with_test();
    CM_u_move_1L(copy, x, BITS);
    CM_send_with_u_add_1L(x, address, copy, BITS, CM_no_field);
  }
  CM_set_context();
  CM_deallocate_stack_through(address);
}

int main(int argc, char** argv) {
  static const char* const names[] = {"scan", "doubling", NULL};
  const int doubling = choice(argc, argv, names);
  const unsigned ratio = number(argc, argv, 1, 1, 64);
  require((ratio & (ratio - 1)) == 0, "the ratio must be a power of two");
  CM_init();
  const unsigned elements = ratio * CM_physical_processors_limit;
  CM_set_vp_set(CM_allocate_vp_set(CM_create_geometry(&elements, 1)));
  const CM_field_id_t x = CM_allocate_heap_field(BITS);
  CM_my_send_address(x);

  oldiron_begin_timing();
  if (doubling) {
    by_doubling(x, elements);
  } else {
    by_scan(x);
  }
  oldiron_end_timing();

  int correct = 1;
  for (unsigned i = 0, sum = 0; i < elements; sum += ++i) {
    correct &= CM_u_read_from_processor_1L(i, x, BITS) == sum;
  }
  return verdict(correct);
}
