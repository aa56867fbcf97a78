#pragma once

// The conservative method of Nicol, Greenberg and Lubachevsky 1992, section 2. Every call picks its
// via before it knows that it needs one, and the two via links wait at that appointment.

#include <array>
#include <string>
#include <tuple>
#include <utility>
#include <vector>

#include "engines/calls/common/call_windows.hpp"
#include "event_tables.hpp"

namespace oldiron::appointments {

using calls::LinkId;
using calls::Time;

class Simulator {
 public:
  explicit Simulator(calls::Shard& shard)
      : shard_(shard), windows_(shard), post_(shard), lists_(shard.links.size()) {}

  calls::Tally run() {
    calls::Tally tally;
    windows_.run(tally, [&](Time /*s*/, Time t) {
      build_event_lists(t);
      simulate_window();
    });
    tally.counts["messages"] = post_.sent;
    for (std::size_t state = 0; state < states_seen_.size(); ++state) {
      const auto letter = [&](std::size_t digit) { return "?yn"[state / digit % 3]; };
      const std::string answers{'(', letter(9), ',', letter(3), ',', letter(1), ')'};
      if (states_seen_[state] > 0)
        tally.counts[(state < 27 ? "call " : "via ") + answers] = states_seen_[state];
    }
    return tally;
  }

 private:
  enum Type : std::uint8_t { announcement, end_marker, answer };
  enum Role : std::uint8_t { call, via1, via2 };

  // A call's event on one of its three links, and the notices between them.
  struct Event {
    Time arrival;
    Time completion;
    std::uint32_t window;
    std::array<LinkId, 3> links;  // by role
    Role role;                    // of the link that has it, or that it is sent to
    std::array<Answer, 3> answers;
    bool answered;

    bool operator<(const Event& other) const {
      return std::tie(arrival, links[call]) < std::tie(other.arrival, other.links[call]);
    }
  };

  struct EventList {
    std::vector<Event> events;
    std::size_t next = 0;
    bool suspended = false;
  };

  EventList& list_of(const Event& event) { return lists_[shard_.places[event.links[event.role]]]; }

  void build_event_lists(Time t) {
    const std::uint32_t sent_before = post_.sent;
    for (std::size_t place = 0; place < lists_.size(); ++place) {
      calls::Link& link = shard_.links[place];
      windows_.take_calls(place, t, [&](const calls::Call& arrival) {
        // Without a candidate there are no appointments, as if both vias had said no.
        Event event{arrival.arrival,
                    arrival.completion,
                    windows_.number(),
                    {static_cast<LinkId>(link.id)},
                    call,
                    {unknown, no, no},
                    false};
        if (const auto vias = shard_.choose_vias(link, arrival.via_draw)) {
          event.links = {event.links[call], vias->first, vias->second};
          event.answers = {};
          tell_others(announcement, event);
        }
        lists_[place].events.push_back(event);
      });
    }
    post_.deliver_local([&](const Event& event) { list_of(event).events.push_back(event); });
    if (shard_.parameters.counted_announcements != 0) {
      await_by_counting(post_.sent - sent_before);
    } else {
      await_end_markers();
    }
    for (EventList& list : lists_) std::sort(list.events.begin(), list.events.end());
  }

  // The paper omits this step: no link may start before all of its appointments are there.
  void await_end_markers() {
    constexpr long either = INT32_MIN | 1 << announcement | 1 << end_marker;
    csend(end_marker, nullptr, 0, -1, 0);
    for (long missing = numnodes() - 1; missing > 0;) {
      const Event event = Post::receive(either);
      if (infotype() == end_marker) {
        --missing;
      } else {
        list_of(event).events.push_back(event);
      }
    }
    gsync();
  }

  void await_by_counting(std::uint32_t sent) {
    for (std::uint32_t received = 0;;) {
      for (; iprobe(announcement) != 0; ++received) {
        const Event event = Post::receive(announcement);
        list_of(event).events.push_back(event);
      }
      std::uint32_t on_their_way = sent - received;
      std::uint32_t work = 0;
      gisum(&on_their_way, 1, &work);
      if (on_their_way == 0) return;
    }
  }

  void simulate_window() {
    for (std::size_t place = lists_.size(); place-- > 0;) {
      if (!lists_[place].events.empty()) active_.push_back(place);
    }
    for (std::size_t unfinished = active_.size(); unfinished > 0;) {
      if (active_.empty()) {
        note_answer(Post::receive(answer));
        continue;
      }
      const std::size_t place = active_.back();
      active_.pop_back();
      if (process_link(shard_.links[place], lists_[place])) --unfinished;
      post_.deliver_local([&](const Event& notice) { note_answer(notice); });
    }
  }

  // Returns whether the link has finished the window.
  bool process_link(calls::Link& link, EventList& list) {
    for (; list.next < list.events.size(); ++list.next) {
      Event& event = list.events[list.next];
      Answer& own = event.answers[event.role];
      if (own == unknown) {
        oldiron_mark_event(link.id, event.arrival);
        link.depart_before(event.arrival + 1);
        own =
            (event.role == call ? link.takes_direct(link.in_use()) : link.takes_via(link.in_use()))
                ? yes
                : no;
      }
      const Action action = action_for(event);
      if (action.send && !std::exchange(event.answered, true)) {
        Event notice = event;
        notice.answers = {};
        notice.answers[event.role] = own;
        tell_others(answer, notice);
      }
      switch (action.outcome) {
        case Resolution::suspend: list.suspended = true; return false;
        case Resolution::pass: break;
        case Resolution::rerouted: ++link.counts.rerouted; break;
        case Resolution::blocked: ++link.counts.blocked; break;
        case Resolution::take_trunk:
          link.take_trunk(event.completion);
          ++(event.role == call ? link.counts.direct : link.counts.via_carried);
      }
    }
    list.events.clear();
    list.next = 0;
    return true;
  }

  Action action_for(const Event& event) {
    const auto [origin, first, second] = event.answers;
    if (event.role == call) {
      ++states_seen_[9 * origin + 3 * first + second];
      return call_action(origin, first, second);
    }
    const Answer me = event.role == via1 ? first : second;
    const Answer other = event.role == via1 ? second : first;
    ++states_seen_[27 + 9 * origin + 3 * me + other];
    return via_action(origin, me, other, shard_.parameters.eager_answers != 0);
  }

  void tell_others(Type type, Event notice) {
    const Role own = notice.role;
    for (const Role role : {call, via1, via2}) {
      notice.role = role;
      if (role != own) post_.send(type, notice.links[role], notice);
    }
  }

  // An answer that nobody needed may come after its link, or its window, has finished.
  void note_answer(const Event& notice) {
    EventList& list = list_of(notice);
    if (notice.window != windows_.number()) return;
    const auto current = list.events.begin() + static_cast<std::ptrdiff_t>(list.next);
    const auto event = std::lower_bound(current, list.events.end(), notice);
    if (event == list.events.end() || notice < *event) return;
    for (const Role role : {call, via1, via2}) {
      if (notice.answers[role] != unknown) event->answers[role] = notice.answers[role];
    }
    if (event == current && std::exchange(list.suspended, false))
      active_.push_back(shard_.places[notice.links[notice.role]]);
  }

  using Post = calls::Post<Event>;

  calls::Shard& shard_;
  calls::Windows windows_;
  Post post_;
  std::vector<EventList> lists_;  // by place
  std::vector<std::size_t> active_;
  std::array<std::uint32_t, 2 * 27> states_seen_{};
};

inline calls::Tally simulate(calls::Shard& shard) { return Simulator(shard).run(); }

}  // namespace oldiron::appointments

namespace oldiron::engine {
using appointments::simulate;
}
