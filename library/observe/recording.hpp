#pragma once

#include <concepts>
#include <optional>
#include <vector>

#include "include/oldiron/record.hpp"
#include "platforms/kernel/timeline.hpp"

namespace oldiron::observing {

// A run's events within the chosen time, each kind in the order of time. What lasts is clipped to
// that time, but for messages: they are those sent in it, and one that ends after `until` may never
// have arrived. A processor's pauses do not overlap.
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

  // Drops what begins at `time` or later, and clips the rest.
  void end_at(Picoseconds time);
  // Cuts it short, so that at most this share of the events is left.
  void keep_share(double share);
};

// Calls `action` with each of the lists of events.
template <class AnyRecording, class Action>
void for_each_list(AnyRecording& recording, Action action) {
  action(recording.activities);
  action(recording.pauses);
  action(recording.transactions);
  action(recording.messages);
  action(recording.link_uses);
  action(recording.array_steps);
  action(recording.progress);
}

template <class Event>
concept Clipped = requires(Event event) { event.end; } && !std::same_as<Event, timeline::Message>;

}  // namespace oldiron::observing
