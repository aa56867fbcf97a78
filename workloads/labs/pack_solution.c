/* A scan of ones over the selected processors gives each its place, and one send takes it there. */

#define SOLUTION
#include "pack.c"

static unsigned pack(CM_field_id_t packed, CM_field_id_t numbers) {
  enum { PLACE_BITS = 16 };
  const CM_field_id_t place = CM_allocate_stack_field(PLACE_BITS);
  CM_load_context(numbers); /* a field begins with its lowest bit */
  CM_u_move_constant_1L(place, 1, PLACE_BITS);
  CM_scan_with_u_add_1L(place, place, 0, PLACE_BITS, CM_upward, CM_exclusive, CM_none, CM_no_field);
  CM_send_1L(packed, place, numbers, BITS, CM_no_field);
  const unsigned count = CM_global_count_context();
  CM_set_context();
  CM_deallocate_stack_through(place);
  return count;
}
