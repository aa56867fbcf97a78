/* The Paris calls that keep state in the front end. */
#include <cm/paris.h>
#include <stdio.h>
#include <stdlib.h>

unsigned CM_physical_processors_limit;
CM_vp_set_id_t CM_current_vp_set;

static void boot(unsigned cold) {
  CM_physical_processors_limit = OLDIRON_PARIS(OLDIRON_OP(BOOT, 0), cold);
  if (cold || CM_current_vp_set == 0) CM_current_vp_set = 1;
}

int CM_attach(void) {
  boot(0);
  return (int)CM_physical_processors_limit;
}

void CM_cold_boot(void) { boot(1); }

void CM_init(void) { boot(0); }

void CM_detach(void) {
  (void)OLDIRON_PARIS(OLDIRON_OP(DETACH, 0));
  CM_current_vp_set = 0;
}

void CM_set_vp_set(CM_vp_set_id_t set) {
  (void)OLDIRON_PARIS(OLDIRON_OP(CHOOSE_SET, 0), set);
  CM_current_vp_set = set;
}

#define BLOCK_TRANSFER(writes)                                    \
  const struct oldiron_paris_block block = {(unsigned)array,      \
                                            (unsigned)offsets,    \
                                            (unsigned)starts,     \
                                            (unsigned)ends,       \
                                            (unsigned)axes,       \
                                            (unsigned)dimensions, \
                                            rank,                 \
                                            format};              \
  (void)OLDIRON_PARIS(OLDIRON_OP(BLOCK, writes), field, length, (unsigned)&block)

void CM_u_write_to_news_array_1L(const void* array, const void* offsets, const void* starts,
                                 const void* ends, const void* axes, CM_field_id_t field,
                                 unsigned length, unsigned rank, const void* dimensions,
                                 unsigned format) {
  BLOCK_TRANSFER(1);
}

void CM_u_read_from_news_array_1L(void* array, const void* offsets, const void* starts,
                                  const void* ends, const void* axes, CM_field_id_t field,
                                  unsigned length, unsigned rank, const void* dimensions,
                                  unsigned format) {
  BLOCK_TRANSFER(0);
}

struct seconds {
  double busy;
  double elapsed;
};

struct timer {
  int running;
  struct seconds total;
  struct seconds started;
};

static struct timer* timer_at(unsigned number) {
  static struct timer timers[64];
  if (number < sizeof timers / sizeof timers[0]) return &timers[number];
  fprintf(stderr, "Paris has no timer %u: they are 0 to 63\n", number);
  abort();
}

static struct seconds now(void) {
  struct seconds seconds = {0, 0};
  (void)OLDIRON_PARIS(OLDIRON_OP(CLOCKS, 0), (unsigned)&seconds);
  return seconds;
}

static struct seconds reading(const struct timer* timer) {
  if (!timer->running) return timer->total;
  const struct seconds end = now();
  return (struct seconds){timer->total.busy + (end.busy - timer->started.busy),
                          timer->total.elapsed + (end.elapsed - timer->started.elapsed)};
}

void CM_timer_clear(unsigned timer) { *timer_at(timer) = (struct timer){0}; }

void CM_timer_start(unsigned timer) {
  struct timer* state = timer_at(timer);
  if (!state->running) state->started = now();
  state->running = 1;
}

void CM_timer_stop(unsigned timer) {
  struct timer* state = timer_at(timer);
  state->total = reading(state);
  state->running = 0;
}

double CM_timer_read_cm_busy(unsigned timer) { return reading(timer_at(timer)).busy; }

double CM_timer_read_elapsed(unsigned timer) { return reading(timer_at(timer)).elapsed; }
