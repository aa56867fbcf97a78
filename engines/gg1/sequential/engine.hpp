#pragma once

#include <oldiron.h>

#include "workloads/gg1/guest/batches.hpp"

namespace oldiron::sequential {

// Lindley's recurrence: a job starts when it has arrived and the one before it has left.
inline pdes::Result simulate_queue(const gg1::Problem& problem) {
  constexpr std::uint32_t batch = 4096;
  struct Queue {
    gg1::Ticks arrival = 0;
    gg1::Ticks departure = 0;
    gg1::Ticks all_waits = 0;
  } queue;
  pdes::Result result = gg1::serve_in_batches(
      problem, batch, [&](std::span<const gg1::Job> jobs, std::span<gg1::Ticks> departures) {
        oldiron_begin_timing();
        auto [arrival, departure, all_waits] = queue;  // copies, which can stay in registers
        gg1::Ticks* next = departures.data();
        for (const gg1::Job& job : jobs) {
          arrival += job.interarrival;
          if (departure > arrival) {
            all_waits += departure - arrival;
          } else {
            departure = arrival;
          }
          *next++ = departure += job.service;
        }
        queue = {arrival, departure, all_waits};
        oldiron_end_timing();
      });
  result.ratios["mean_wait"] = gg1::mean_wait(problem, queue.all_waits);
  return result;
}

}  // namespace oldiron::sequential

namespace oldiron::engine {
using sequential::simulate_queue;
}
