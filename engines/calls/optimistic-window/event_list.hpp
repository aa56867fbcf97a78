#pragma once

#include <algorithm>
#include <cstdint>
#include <tuple>
#include <vector>

#include "workloads/calls/guest/shard.hpp"

namespace oldiron::optimistic_window {

using calls::LinkId;
using calls::Time;

enum class Kind : std::uint8_t { departure, call, via };
enum Scan : std::uint8_t { not_yet, accepted, rejected };

struct Event {
  Time time = 0;
  Time completion = 0;
  std::int32_t origin = -1;      // the call's link; departures sort first
  std::int32_t busy_before = 0;  // all the state that a rollback needs
  std::uint32_t via_draw = 0;
  calls::Vias vias{calls::no_link, calls::no_link};  // once they are chosen
  Kind kind = Kind::departure;
  // A via starts out needed, and assumes that it and its partner have room.
  Scan last = accepted;
  bool needed = true;
  bool other_has_room = true;

  bool operator<(const Event& other) const {
    return std::tie(time, origin) < std::tie(other.time, other.origin);
  }
  bool has_vias() const { return vias.first != calls::no_link; }
};

// One link's events for a window, which may be scanned any number of times.
struct EventList {
  std::vector<Event> events;
  // What a partner has said of via events that have not yet been made here.
  std::vector<Event> placeholders;
  std::size_t next = 0;
  std::int32_t busy = 0;
  Time queued_for = calls::never;  // its entry in the scheduler's heap

  Time next_time() const { return next < events.size() ? events[next].time : calls::never; }

  std::size_t position_of(const Event& event) const {
    return static_cast<std::size_t>(std::lower_bound(events.begin(), events.end(), event) -
                                    events.begin());
  }

  // Returns whether anything had to be undone. That includes the event scanned last.
  bool roll_back_to(std::size_t position) {
    if (position >= next) return false;
    next = position;
    busy = events[position].busy_before;
    return true;
  }
};

}  // namespace oldiron::optimistic_window
