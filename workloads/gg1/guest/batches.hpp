#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include <oldiron/guest_io.hpp>
#include "workloads/gg1/guest/problem.hpp"

namespace oldiron::gg1 {

// Calls `serve(jobs, departures)` for each batch, and returns the events and the digest. The
// reading and the digest are alike for every engine, and are not timed.
template <class Serve>
pdes::Result serve_in_batches(const Problem& problem, std::uint32_t batch, Serve serve) {
  std::vector<Job> jobs;
  std::vector<Ticks> departures;
  pdes::History history;
  for (std::uint32_t left = problem.jobs; left > 0; left -= jobs.size()) {
    jobs.resize(std::min(left, batch));
    departures.resize(jobs.size());
    pdes::read_input_into(std::span(jobs));
    serve(std::span<const Job>(jobs), std::span(departures));
    for (const Ticks departure : departures) {
      history.add(static_cast<std::uint32_t>(departure));
      history.add(static_cast<std::uint32_t>(departure >> 32U));
    }
  }
  pdes::Result result;
  result.add(history);
  result.events = 2 * std::uint64_t{problem.jobs};  // an arrival and a departure
  return result;
}

// In mean service times.
inline double mean_wait(const Problem& problem, Ticks all_waits) {
  return static_cast<double>(all_waits) / mean_service_ticks / problem.jobs;
}

}  // namespace oldiron::gg1
