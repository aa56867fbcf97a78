/* Each processor of the CM-2 has a number. The odd ones are to be packed, in order, into the first
   processors. See docs/labs/scans-and-router.md. */

#include <cm/paris.h>

#include "lab.h"

enum { BITS = 32 };

/* Returns how many numbers there are in `packed`, and leaves all processors selected. */
static unsigned pack(CM_field_id_t packed, CM_field_id_t numbers);

#ifndef SOLUTION /* Your part. */
static unsigned pack(CM_field_id_t packed, CM_field_id_t numbers) {
  unsigned count = 0;
  for (unsigned i = 0; i < CM_physical_processors_limit; ++i) {
    const unsigned value = CM_u_read_from_processor_1L(i, numbers, BITS);
    if (value & 1) CM_u_write_to_processor_1L(count++, packed, value, BITS);
  }
  return count;
}
#endif

int main(void) {
  CM_init();
  const CM_field_id_t numbers = CM_allocate_heap_field(BITS);
  const CM_field_id_t packed = CM_allocate_heap_field(BITS);
  CM_u_random_1L(numbers, BITS, 0);

  oldiron_begin_timing();
  const unsigned count = pack(packed, numbers);
  oldiron_end_timing();

  int correct = 1;
  unsigned found = 0;
  for (unsigned i = 0; i < CM_physical_processors_limit; ++i) {
    const unsigned value = CM_u_read_from_processor_1L(i, numbers, BITS);
    if (value & 1) correct &= CM_u_read_from_processor_1L(found++, packed, BITS) == value;
  }
  return verdict(correct && found == count);
}
