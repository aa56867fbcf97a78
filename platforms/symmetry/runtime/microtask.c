#include <errno.h>
#include <oldiron.h>
#include <parallel/microtask.h>
#include <pthread.h>
#include <stdarg.h>
#include <stdint.h>

#define OWN_LINE __attribute__((aligned(64)))

/* Passed by value, these words lie on the stack just as the caller's arguments did. */
struct arguments {
  uint32_t words[32];
};

enum order { RUN, PARK, QUIT };

static struct OWN_LINE {
  volatile unsigned serial; /* children spin on it */
  enum order order;
  void (*function)(struct arguments);
  struct arguments arguments;
} job;

static struct OWN_LINE {
  slock_t lock;
  int value;
} counter;

static struct OWN_LINE {
  slock_t lock;
} user;
static struct OWN_LINE {
  sbarrier_t barrier;
} synchronization;

static struct OWN_LINE {
  int workers; /* 0 until it is set or needed */
  int children;
  int forked;
  int parked;
  unsigned first_serial;
  pthread_t threads[MAXPROCS];
} team;

static pthread_mutex_t parking = PTHREAD_MUTEX_INITIALIZER;
static _Thread_local int my_id;

static int refuse(int error) {
  errno = error;
  return -1;
}

static void give_order(enum order order) {
  job.order = order;
  __asm__ __volatile__("" : : : "memory");
  job.serial = job.serial + 1;
}

static void* serve(void* id) {
  my_id = (int)(intptr_t)id;
  for (unsigned served = team.first_serial;; ++served) {
    oldiron_set_activity(OLDIRON_IDLE);
    while (job.serial == served) {
    }
    __asm__ __volatile__("" : : : "memory");
    if (job.order == QUIT) return NULL;
    if (job.order == RUN) {
      oldiron_set_activity(OLDIRON_WORK);
      job.function(job.arguments);
      oldiron_set_activity(OLDIRON_IDLE);
    } else {
      pthread_mutex_lock(&parking);
      pthread_mutex_unlock(&parking);
    }
    S_WAIT_BARRIER(&synchronization.barrier);
  }
}

static int make_children(void) {
  S_INIT_BARRIER(&synchronization.barrier, m_get_numprocs());
  team.first_serial = job.serial;
  for (; team.children + 1 < team.workers; ++team.children) {
    void* id = (void*)(intptr_t)(team.children + 1);
    const int error = pthread_create(&team.threads[team.children], NULL, serve, id);
    if (error != 0) {
      m_kill_procs();
      return refuse(error);
    }
  }
  return 0;
}

int m_set_procs(int workers) {
  if (workers < 1 || workers > MAXPROCS) return refuse(EINVAL);
  if ((team.children > 0 || team.forked) && workers != team.workers) return refuse(EINVAL);
  team.workers = workers;
  return 0;
}

int m_get_numprocs(void) {
  if (team.workers == 0) team.workers = cpus_online() > 1 ? cpus_online() / 2 : 1;
  return team.workers;
}

int m_get_myid(void) { return my_id; }

int oldiron_fork(void (*function)(void), ...) {
  if (team.forked || team.parked) return refuse(EINVAL);
  if (team.children == 0 && make_children() != 0) return -1;
  va_list given;
  va_start(given, function);
  job.arguments = va_arg(given, struct arguments);
  va_end(given);
  job.function = (void (*)(struct arguments))function;
  counter.value = 0;
  team.forked = 1;
  give_order(RUN);
  job.function(job.arguments);
  oldiron_set_activity(OLDIRON_IDLE);
  S_WAIT_BARRIER(&synchronization.barrier);
  oldiron_set_activity(OLDIRON_WORK);
  team.forked = 0;
  return 0;
}

int m_next(void) {
  S_LOCK(&counter.lock);
  const int value = ++counter.value;
  S_UNLOCK(&counter.lock);
  return value;
}

void m_sync(void) {
  oldiron_set_activity(OLDIRON_SYNCHRONIZE);
  if (!team.forked) {
    counter.value = 0;
  } else if (oldiron_arrive_last(&synchronization.barrier)) {
    counter.value = 0;
    oldiron_open_barrier(&synchronization.barrier);
  }
  oldiron_set_activity(OLDIRON_WORK);
}

void m_lock(void) { S_LOCK(&user.lock); }
void m_unlock(void) { S_UNLOCK(&user.lock); }

int oldiron_begin_single(void) {
  m_sync();
  return my_id == 0;
}

int m_park_procs(void) {
  if (team.forked || team.parked) return refuse(EINVAL);
  pthread_mutex_lock(&parking);
  team.parked = 1;
  give_order(PARK);
  return 0;
}

int m_rele_procs(void) {
  if (!team.parked) return refuse(EINVAL);
  team.parked = 0;
  pthread_mutex_unlock(&parking);
  if (team.children > 0) S_WAIT_BARRIER(&synchronization.barrier);
  return 0;
}

int m_kill_procs(void) {
  if (team.forked) return refuse(EINVAL);
  if (team.parked) m_rele_procs();
  give_order(QUIT);
  for (; team.children > 0; --team.children) pthread_join(team.threads[team.children - 1], NULL);
  return 0;
}
