#pragma once

#include <sys/resource.h>

#include <chrono>
#include <string>

#include "base/child_process.hpp"

namespace oldiron {

template <class Action>
double seconds_of(Action action) {
  const auto start = std::chrono::steady_clock::now();
  action();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

// The most that was resident in any process that `action` started.
template <class Action>
double peak_megabytes_of(Action action) {
  const Answer answer = run_in_child([&] {
    action();
    rusage usage{};
    ::getrusage(RUSAGE_CHILDREN, &usage);
    return Answer{std::to_string(usage.ru_maxrss)};
  });
  return std::stod(answer[0]) * 1024 / 1e6;
}

}  // namespace oldiron
