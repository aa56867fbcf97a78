#pragma once

// The optimistic method of Nicol, Greenberg and Lubachevsky 1992, section 3. A via event is made
// only when a call seems to need it, and a link that hears of one in its past scans again.

#include <array>
#include <queue>
#include <string>
#include <utility>
#include <vector>

#include "engines/calls/common/call_windows.hpp"
#include "event_list.hpp"
#include "rollback_barrier.hpp"

namespace oldiron::optimistic_window {

class Simulator {
 public:
  explicit Simulator(calls::Shard& shard)
      : shard_(shard),
        windows_(shard),
        post_(shard),
        lists_(shard.links.size()),
        barrier_(static_cast<unsigned>(mynode()), static_cast<unsigned>(numnodes())) {}

  calls::Tally run() {
    windows_.run(tally_, [&](Time s, Time t) {
      build_event_lists(t);
      simulate_window(std::max<Time>(1, (t - s) * shard_.parameters.quantum >> 24));
      commit();
    });
    tally_.counts["messages"] = post_.sent;
    tally_.counts["scans"] = scans_;
    tally_.counts["final_events"] = final_events_;
    report_rules();
    return tally_;
  }

 private:
  static constexpr long message_type = 0;
  enum class Says : std::uint8_t { make_via, need_via, remove_via, has_room, is_full, barrier };

  struct Notice {
    Says says;
    LinkId link;
    LinkId origin;
    calls::Vias vias;
    Time time;
    Time completion;
    RollbackBarrier::Token token;
  };
  using Post = calls::Post<Notice>;

  void build_event_lists(Time t) {
    for (std::size_t place = 0; place < lists_.size(); ++place) {
      calls::Link& link = shard_.links[place];
      EventList& list = lists_[place];
      const auto add_departures = [&](Time before) {
        while (link.has_departure_before(before)) list.events.push_back({.time = link.depart()});
      };
      list.busy = link.in_use();
      windows_.take_calls(place, t, [&](const calls::Call& call) {
        add_departures(call.arrival + 1);
        list.events.push_back({.time = call.arrival,
                               .completion = call.completion,
                               .origin = static_cast<std::int32_t>(link.id),
                               .via_draw = call.via_draw,
                               .kind = Kind::call,
                               .last = not_yet});
      });
      add_departures(t);
      enqueue(place);
    }
  }

  // The link with the least next event time runs for a quantum, and then the node probes.
  void simulate_window(Time quantum) {
    const auto send_token = [](unsigned node, const RollbackBarrier::Token& token) {
      const Notice notice{.says = Says::barrier, .token = token};
      csend(message_type, &notice, sizeof notice, static_cast<long>(node), 0);
    };
    for (;;) {
      while (!runnable_.empty()) {
        const auto [time, place] = runnable_.top();
        runnable_.pop();
        EventList& list = lists_[place];
        if (time != list.queued_for) continue;
        list.queued_for = calls::never;
        while (list.next_time() < time + quantum) scan(shard_.links[place], list);
        enqueue(place);
        post_.deliver_local([&](const Notice& notice) { handle(notice); });
        while (iprobe(message_type) != 0) receive();
      }
      if (barrier_.advance({post_.sent, handled_}, send_token)) return;
      receive();
    }
  }

  void enqueue(std::size_t place) {
    EventList& list = lists_[place];
    if (list.next_time() >= list.queued_for) return;
    list.queued_for = list.next_time();
    runnable_.emplace(list.queued_for, place);
  }

  void scan(calls::Link& link, EventList& list) {
    ++scans_;
    Event& event = list.events[list.next++];
    oldiron_mark_event(link.id, event.time);
    event.busy_before = list.busy;
    switch (event.kind) {
      case Kind::departure: --list.busy; break;
      case Kind::call:
        list.busy += scan_call(link, event, link.takes_direct(list.busy)) ? 1 : 0;
        break;
      case Kind::via: list.busy += scan_via(link, event, link.takes_via(list.busy)) ? 1 : 0; break;
    }
  }

  // Tables 3 and 4. Returns whether it takes a trunk.
  bool scan_call(calls::Link& link, Event& event, bool acceptable) {
    ++calls_seen_[acceptable ? 1 : 0][event.has_vias() ? 1 : 0][event.last];
    const Scan before = std::exchange(event.last, acceptable ? accepted : rejected);
    if (event.last == before) return acceptable;
    if (event.has_vias()) {
      tell_vias(acceptable ? Says::remove_via : Says::need_via, event);
    } else if (const auto vias =
                   acceptable ? std::nullopt : shard_.choose_vias(link, event.via_draw)) {
      event.vias = *vias;
      tell_vias(Says::make_via, event);
    }
    return acceptable;
  }

  // Tables 5 and 6.
  bool scan_via(const calls::Link& link, Event& event, bool acceptable) {
    ++vias_seen_[acceptable ? 1 : 0][event.needed ? 1 : 0][event.last == accepted ? 1 : 0]
                [event.other_has_room ? 1 : 0];
    if (!event.needed) return false;
    if (const Scan now = acceptable ? accepted : rejected; std::exchange(event.last, now) != now) {
      tell(link.id == event.vias.first ? event.vias.second : event.vias.first,
           acceptable ? Says::has_room : Says::is_full, event);
    }
    return acceptable && event.other_has_room;
  }

  void tell(LinkId link, Says says, const Event& event) {
    post_.send(message_type, link,
               {says,
                link,
                static_cast<LinkId>(event.origin),
                event.vias,
                event.time,
                event.completion,
                {}});
  }

  void tell_vias(Says says, const Event& event) {
    tell(event.vias.first, says, event);
    tell(event.vias.second, says, event);
  }

  void receive() {
    const Notice notice = Post::receive(message_type);
    if (notice.says == Says::barrier) {
      barrier_.receive(notice.token);
    } else {
      ++handled_;
      handle(notice);
    }
  }

  void handle(const Notice& notice) {
    const std::size_t place = shard_.places[notice.link];
    EventList& list = lists_[place];
    Event via{.time = notice.time,
              .completion = notice.completion,
              .origin = notice.origin,
              .vias = notice.vias,
              .kind = Kind::via};
    const std::size_t position = list.position_of(via);
    const bool is_made = position < list.events.size() && !(via < list.events[position]);
    const auto is_same = [&](const Event& other) { return !(via < other) && !(other < via); };
    if (!is_made && notice.says != Says::make_via) {
      // The partner's answer has overtaken MakeVia, which comes from another sender.
      ++overtaken_;
      via.other_has_room = notice.says == Says::has_room;
      std::erase_if(list.placeholders, is_same);
      list.placeholders.push_back(via);
      return;
    }
    if (list.roll_back_to(position)) {
      oldiron_mark_rollback(notice.link, notice.time);
      ++rollbacks_[static_cast<std::size_t>(notice.says)];
    }
    if (notice.says == Says::make_via) {
      const auto early = std::ranges::find_if(list.placeholders, is_same);
      list.events.insert(list.events.begin() + static_cast<std::ptrdiff_t>(position),
                         early == list.placeholders.end() ? via : *early);
    } else if (notice.says == Says::need_via || notice.says == Says::remove_via) {
      list.events[position].needed = notice.says == Says::need_via;
    } else {
      list.events[position].other_has_room = notice.says == Says::has_room;
    }
    enqueue(place);
  }

  // Each event's last scan is now final. A call's own link does not know what its vias did, so the
  // first of them keeps that count.
  void commit() {
    for (std::size_t place = 0; place < lists_.size(); ++place) {
      calls::Link& link = shard_.links[place];
      EventList& list = lists_[place];
      for (const Event& event : list.events) {
        if (event.kind == Kind::departure || !event.needed) continue;
        const bool carried = event.last == accepted && event.other_has_room;
        if (carried) {
          link.take_trunk(event.completion);
          ++(event.kind == Kind::call ? link.counts.direct : link.counts.via_carried);
        } else if (!event.has_vias()) {
          ++link.counts.blocked;
        }
        if (event.kind == Kind::via && link.id == event.vias.first) {
          calls::LinkCounts& counts = tally_.other_links[static_cast<LinkId>(event.origin)];
          ++(carried ? counts.rerouted : counts.blocked);
        }
      }
      final_events_ += list.events.size();
      list.events.clear();
      list.placeholders.clear();
      list.next = 0;
    }
  }

  // With the paper's names for the states: (sent, call), and (call, prev, other via).
  void report_rules() {
    const auto report = [&](const std::string& rule, std::uint32_t count) {
      if (count > 0) tally_.counts[rule] = count;
    };
    for (unsigned state = 0; state < 16; ++state) {
      const auto bit = [&](unsigned index) { return state >> index & 1U; };
      const std::string can = bit(3) != 0 ? "acceptable " : "non-acceptable ";
      report(
          can + "via " + std::string{'(', "yn"[bit(2)], ',', "ny"[bit(1)], ',', "ny"[bit(0)], ')'},
          vias_seen_[bit(3)][bit(2)][bit(1)][bit(0)]);
      if (state % 4 == 3) continue;
      report(can + "call " + std::string{'(', "ny"[bit(2)], ',', "?yn"[state % 4], ')'},
             calls_seen_[bit(3)][bit(2)][state % 4]);
    }
    const std::array<std::string, 5> causes{"MakeVia", "NeedVia", "RemoveVia", "y", "n"};
    for (std::size_t i = 0; i < causes.size(); ++i)
      report("rollback (" + causes[i] + ")", rollbacks_[i]);
    report("placeholder (answer before MakeVia)", overtaken_);
  }

  template <class T>
  using Pair = std::array<T, 2>;
  using Entry = std::pair<Time, std::size_t>;

  calls::Shard& shard_;
  calls::Windows windows_;
  Post post_;
  std::vector<EventList> lists_;  // by place
  std::priority_queue<Entry, std::vector<Entry>, std::greater<>> runnable_;
  RollbackBarrier barrier_;
  std::uint32_t handled_ = 0;
  calls::Tally tally_;
  std::uint64_t scans_ = 0;
  std::uint64_t final_events_ = 0;
  Pair<Pair<std::array<std::uint32_t, 3>>> calls_seen_{};
  Pair<Pair<Pair<Pair<std::uint32_t>>>> vias_seen_{};
  std::array<std::uint32_t, 5> rollbacks_{};
  std::uint32_t overtaken_ = 0;
};

inline calls::Tally simulate(calls::Shard& shard) { return Simulator(shard).run(); }

}  // namespace oldiron::optimistic_window

namespace oldiron::engine {
using optimistic_window::simulate;
}
