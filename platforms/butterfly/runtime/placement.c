#include <errno.h>
#include <oldiron.h>
#include <parallel/parallel.h>
#include <stdlib.h>

/* Whether the machine has memory at its nodes. */
static int place(void* start, size_t pages, int node) {
  const unsigned long request[] = {(unsigned long)start, pages, (unsigned long)node};
  unsigned long value = (unsigned long)request;
  OLDIRON_CALL(OLDIRON_CALL_PLACE, value);
  return value == 0;
}

void* shmalloc_on(int node, size_t bytes) {
  enum { PAGE = 4096 };
  if (node < 0 || node >= cpus_online()) {
    errno = EINVAL;
    return NULL;
  }
  if (!place(NULL, 0, node) || bytes > (size_t)-PAGE) return malloc(bytes);
  const size_t pages = (bytes + PAGE - 1) / PAGE;
  void* block = aligned_alloc(PAGE, pages * PAGE);
  if (block != NULL) place(block, pages, node);
  return block;
}
