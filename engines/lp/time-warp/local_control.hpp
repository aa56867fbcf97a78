#pragma once

// The local control mechanism of Jefferson 1985: an LP's input, state and output queues, and how it
// executes, rolls back and collects fossils. `Protocol` carries its packets.

#include <cstring>

#include <oldiron/engine/share.hpp>
#include "input_queue.hpp"

namespace oldiron::time_warp {

using pdes::Time;

template <pdes::Model M, class Protocol>
class LocalControl {
 public:
  using Message = typename M::Message;
  using Packet = pdes::Packet<Message>;

  struct Output : pdes::RoutedOutput<Protocol> {
    static void complain(const char* cause) { Output::protocol->local.note_complaint(cause); }
  };
  using Core = pdes::LpCore<M, Output, pdes::LocalVector<Output>>;

  // What the engine itself changes at an event.
  struct Progress {
    Time clock = 0;
    Time stamp = -1;  // the last event's time, and how much the LP has sent at it
    std::uint32_t rank = 0;
  };

  struct Snapshot {
    Progress progress;
    typename Core::Saved core;
  };

  struct Sent {
    Sent* next;
    unsigned processor;
    Packet packet;
  };

  struct Event {
    Packet packet;
    Event* earlier = nullptr;
    Event* later = nullptr;
    Snapshot* before = nullptr;  // the LP as it was, if it was saved here
    Sent* sent = nullptr;        // the latest first
    const char* complaint = nullptr;
    bool is_processed = false;
  };

  struct Lp {
    InputQueue<M, Event> events;
    Progress progress;
    Sent* held = nullptr;    // by undone events, and not yet cancelled: the earliest first
    unsigned processed = 0;  // of the events in its queue
    unsigned since_saving = 0;
    std::size_t heap_place = 0;
    unsigned inputs = 0;
    bool has_history = false;
    Core core;
  };

  LocalControl(Protocol& protocol, const pdes::Setup& setup)
      : saving_interval(static_cast<unsigned>(setup.number("warp.saving_interval"))),
        protocol_(protocol),
        is_lazy_(setup.text("warp.cancellation") == "lazy") {}

  void start(Lp& lp) {
    Event none{};
    lp_ = &lp;
    event_ = &none;
    lp.progress.clock = lp.core.start(protocol_.share.model);
    commit(lp, none);
    event_ = nullptr;
  }

  void execute(Lp& lp) {
    Event* event = lp.events.next();
    if (lp.since_saving++ == 0)
      event->before = new (snapshots_.room()) Snapshot{lp.progress, lp.core.save()};
    if (lp.since_saving == saving_interval) lp.since_saving = 0;
    lp.events.advance();
    event->is_processed = true;
    ++lp.processed;
    ++executions;
    event_ = event;
    oldiron_set_activity(OLDIRON_WORK);
    oldiron_mark_event(lp.core.id, event->packet.time);
    run_model(lp, *event);
    oldiron_set_activity(OLDIRON_SYNCHRONIZE);
    cancel_what_cannot_recur(lp);
  }

  void take(Lp& lp, const Packet& packet) {
    if (packet.kind == pdes::Kind::event) {
      if (roll_back(lp, [&](const Event& last) { return lp.events.precedes(packet, last.packet); }))
        ++primary_rollbacks;
      lp.events.insert(events_.make(packet));
    } else {
      Event* twin = lp.events.twin_of(packet);
      if (roll_back(lp, [&](const Event&) { return twin->is_processed; })) ++secondary_rollbacks;
      lp.events.remove(twin);
      events_.free(twin);
    }
    cancel_what_cannot_recur(lp);
  }

  // Events before GVT are final. They go up to the last saved state that a rollback could need.
  void collect_fossils(Lp& lp, Time gvt) {
    Event* kept = lp.events.oldest();
    for (Event* event = kept;; event = event->later) {
      const bool is_processed = event != lp.events.next();
      if (is_processed ? event->before != nullptr : lp.since_saving == 0 || gvt == pdes::never)
        kept = event;
      if (!is_processed || event->packet.time >= gvt) break;
      if (event->complaint != nullptr) commit(lp, *event);
    }
    for (Event* event = nullptr; (event = lp.events.oldest()) != kept; --lp.processed) {
      commit(lp, *event);
      lp.events.remove(event);
      events_.free(event);
    }
  }

  // From the model. While it coasts forward, what it sends has been sent already.
  void send(const pdes::Route& route, Time time, const Message& message) {
    Progress& progress = lp_->progress;
    const Packet packet{pdes::Kind::event, 0,           progress.rank++, progress.stamp, time,
                        route.place,       route.input, message};
    if (event_ == nullptr || time >= protocol_.share.stop) return;
    Sent* sent = take_held(*lp_, route.processor, packet);
    if (sent == nullptr) {
      sent = sent_.make(nullptr, route.processor, packet);
      protocol_.post(route.processor, packet);
    }
    sent->next = std::exchange(event_->sent, sent);
  }

  void note_complaint(const char* cause) {
    if (event_ != nullptr && event_->complaint == nullptr) event_->complaint = cause;
  }

  const unsigned saving_interval;
  std::uint64_t executions = 0;
  std::uint64_t undone = 0;
  std::uint64_t primary_rollbacks = 0;
  std::uint64_t secondary_rollbacks = 0;
  std::uint64_t anti_messages = 0;

 private:
  void run_model(Lp& lp, const Event& event) {
    const Packet& packet = event.packet;
    Progress& progress = lp.progress;
    if (std::exchange(progress.stamp, packet.time) != packet.time) progress.rank = 0;
    lp_ = &lp;
    progress.clock = lp.core.handle(protocol_.share.model, packet.input, packet.time,
                                    std::max(progress.clock, packet.time), packet.message);
  }

  // Undoes events while the last is `too_late`, and returns whether there was any.
  template <class TooLate>
  bool roll_back(Lp& lp, TooLate too_late) {
    Event* earliest = nullptr;
    for (Event* last = nullptr; (last = lp.events.last_processed()) != nullptr && too_late(*last);
         earliest = last) {
      if (earliest != nullptr) drop_snapshot(*earliest);
      undo(lp, *last);
    }
    if (earliest == nullptr) return false;
    oldiron_mark_rollback(lp.core.id, earliest->packet.time);
    Event* event = earliest;
    while (event->before == nullptr) event = event->earlier;
    lp.progress = event->before->progress;
    lp.core.restore(event->before->core);
    event_ = nullptr;
    for (lp.since_saving = 0; event != earliest; event = event->later, ++lp.since_saving)
      run_model(lp, *event);
    drop_snapshot(*earliest);
    return true;
  }

  // A message without delay could come back to justify its own sending, so it is never held.
  void undo(Lp& lp, Event& event) {
    while (Sent* sent = event.sent) {
      event.sent = sent->next;
      if (is_lazy_ && sent->packet.time > sent->packet.stamp) {
        sent->next = std::exchange(lp.held, sent);
      } else {
        cancel(sent);
      }
    }
    event.complaint = nullptr;
    event.is_processed = false;
    lp.events.retreat();
    --lp.processed;
    ++undone;
  }

  // The held message that is the same as this one, if there is any. Those before it are cancelled.
  Sent* take_held(Lp& lp, unsigned processor, const Packet& packet) {
    while (lp.held != nullptr && !was_sent_before(packet, lp.held->packet)) {
      Sent* held = std::exchange(lp.held, lp.held->next);
      const Packet& old = held->packet;
      if (!was_sent_before(old, packet) && held->processor == processor &&
          old.place == packet.place && old.input == packet.input && old.time == packet.time &&
          (std::is_empty_v<Message> ||
           std::memcmp(&old.message, &packet.message, sizeof(Message)) == 0)) {
        return held;
      }
      cancel(held);
    }
    return nullptr;
  }

  void cancel_what_cannot_recur(Lp& lp) {
    while (lp.held != nullptr && lp.held->packet.stamp < lp.events.next_time())
      cancel(std::exchange(lp.held, lp.held->next));
  }

  void cancel(Sent* sent) {
    ++anti_messages;
    sent->packet.kind = pdes::Kind::anti_event;
    protocol_.post(sent->processor, sent->packet);
    sent_.free(sent);
  }

  void drop_snapshot(Event& event) {
    if (event.before != nullptr) snapshots_.free(std::exchange(event.before, nullptr));
  }

  void commit(const Lp& lp, Event& event) {
    if (event.complaint != nullptr)
      pdes::reject_event(lp.core.id, event.packet.time, event.complaint);
    drop_snapshot(event);
    while (event.sent != nullptr) sent_.free(std::exchange(event.sent, event.sent->next));
  }

  Protocol& protocol_;
  bool is_lazy_;
  pdes::Pool<Event> events_;
  pdes::Pool<Snapshot> snapshots_;
  pdes::Pool<Sent> sent_;
  Lp* lp_ = nullptr;        // whose model is running
  Event* event_ = nullptr;  // and for what, unless it is coasting forward
};

}  // namespace oldiron::time_warp
