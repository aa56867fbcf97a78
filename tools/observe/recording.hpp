#pragma once

#include <optional>
#include <vector>

#include "include/oldiron/record.hpp"
#include "platforms/core/timeline.hpp"

namespace oldiron::observing {

// A run's events within the chosen time, each kind in the order of time.
struct Recording {
  Picoseconds from = 0;
  Picoseconds until = 0;
  bool cut_short = false;  // `until` is where the size cap was reached

  std::vector<timeline::Activity> activities;  // with each processor's at `from`
  std::vector<timeline::Pause> pauses;
  std::vector<timeline::BusTransaction> transactions;
  std::vector<timeline::Message> messages;
  std::vector<timeline::LinkUse> link_uses;
  std::vector<timeline::ArrayStep> array_steps;
  std::vector<timeline::Progress> progress;
};

}  // namespace oldiron::observing
