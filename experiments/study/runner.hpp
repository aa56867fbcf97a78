#pragma once

#include <functional>

#include "experiments/runs/executor.hpp"
#include "experiments/study/results.hpp"

namespace oldiron::study {

struct Running {
  const runs::Store& store;
  runs::Executor& executor;
  unsigned compilers = 1;  // at once
  // Whether a guest that does not compile is bad input, or only the failure of its runs.
  bool needs_every_guest = true;
  // `kept` of the runs were in the store already.
  std::function<void(std::size_t done, std::size_t all, std::size_t kept)> progress;
};

// Gives each point its records, making the runs that the store lacks. Runs that several points
// share, such as their references, are made once. One that fails stops no other. Throws InputError
// if every run is refused, or if a record cannot be stored.
void run_points(Results& outcome, const Running& running);

}  // namespace oldiron::study
