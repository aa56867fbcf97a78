#pragma once

#include <oldiron.h>
#include <parallel/microtask.h>

#include <cstdio>
#include <cstdlib>

namespace oldiron::pdes {

// Calls `work(processor)` on every processor.
template <class Work>
void on_all_processors(unsigned processors, Work work) {
  void (*enter)(Work*) = [](Work* shared) { (*shared)(static_cast<unsigned>(m_get_myid())); };
  if (m_set_procs(static_cast<int>(processors)) != 0 || m_fork(enter, &work) != 0) {
    std::perror("cannot start the workers");
    std::_Exit(EXIT_FAILURE);
  }
  m_kill_procs();
}

// For every worker: the timed region lasts from when all are ready until all are done.
template <class Run>
void timed_together(Run run) {
  m_single();
  oldiron_begin_timing();
  m_multi();
  run();
  m_single();
  oldiron_end_timing();
  m_multi();
}

}  // namespace oldiron::pdes
