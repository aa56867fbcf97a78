#pragma once

// The input waiting rule of Chandy and Misra, which null messages and deadlock recovery both keep:
// a process serves an event once the clock of every link into it has reached that time. Each LP is
// a process. Without channels, all of a processor's LPs are one, with a link from each other one.

#include <oldiron/engine/event_heap.hpp>
#include <oldiron/engine/share.hpp>

namespace oldiron::pdes {

template <Model M, class Protocol>
class LinkedProcesses {
 public:
  using Message = typename M::Message;
  using Output = RoutedOutput<Protocol>;

  struct Lp {
    Time clock = 0;
    unsigned inputs = 0;
    LpCore<M, Output, LocalVector<Output>> core;
  };

  // A packet's rank is its link, and its stamp the link's new clock.
  void send(const Route& route, Time time, const Message& message) {
    const unsigned link = AnyToAny<M> ? transport_.id : route.input;
    post(route.processor,
         Packet<Message>{Kind::event, 0, link, FreeOrder<M> ? earliest_send_ : time, time,
                         route.place, route.input, message});
  }

  Share<M, Lp> share;

 protected:
  struct Process {
    EventHeap<M> events;
    std::span<Time> link_clocks;  // nothing earlier can still come
    Lp* lp = nullptr;             // if it has just the one
    Time promised = 0;            // in null messages
    bool is_ready = false;
    Process* next_ready = nullptr;
  };

  LinkedProcesses(const Setup& setup, Transport<Packet<Message>>& transport)
      : share(setup, transport.id),
        transport_(transport),
        processes_(AnyToAny<M> ? 1 : share.lps.size()) {
    for (std::size_t i = 0; i < processes_.size(); ++i) {
      Process& process = processes_[i];
      if constexpr (AnyToAny<M>) {
        process.link_clocks = LocalMemory::mine->make_array<Time>(transport.processors);
        process.link_clocks[transport.id] = never;
      } else {
        process.lp = &share.lps[i];
        process.link_clocks = LocalMemory::mine->make_array<Time>(process.lp->inputs);
        for (const Output& output : process.lp->core.outputs) {
          if (output.is_loop) process.link_clocks[output.route.input] = never;
        }
      }
      make_ready(process);
    }
  }

  void start() {
    for (Lp& lp : share.lps) lp.clock = lp.core.start(share.model);
  }

  void post(unsigned processor, const Packet<Message>& packet) {
    if (processor == transport_.id) return deliver(packet);
    ++in_flight_;
    transport_.send(processor, packet);
  }

  void deliver(const Packet<Message>& packet) {
    Process& process = processes_[AnyToAny<M> ? 0 : packet.place];
    if (packet.kind == Kind::event) process.events.add(packet);
    Time& clock = process.link_clocks[packet.rank];
    clock = std::max(clock, packet.stamp);
    make_ready(process);
  }

  void make_ready(Process& process) {
    if (std::exchange(process.is_ready, true)) return;
    process.next_ready = nullptr;
    (first_ready_ == nullptr ? first_ready_ : last_ready_->next_ready) = &process;
    last_ready_ = &process;
  }

  // Calls `visit` for each process that something has come for, until there is none.
  template <class Visit, class Take>
  void visit_all(Visit visit, Take take) {
    do {
      while (first_ready_ != nullptr) {
        Process& process = *std::exchange(first_ready_, first_ready_->next_ready);
        process.is_ready = false;
        visit(process);
        if (++since_poll_ < transport_.events_between_polls) continue;
        since_poll_ = 0;
        transport_.flush();
        transport_.receive(take);
      }
      transport_.flush();
      transport_.receive(take);
    } while (first_ready_ != nullptr);
  }

  // Nothing is sent before `released`. Returns the earliest time of the process's next event.
  Time serve_safe_events(Process& process, Time released) {
    constexpr unsigned longest_turn = 16;
    Time reached = never;
    for (const Time clock : process.link_clocks) reached = std::min(reached, clock);
    reached = std::max(reached, released);
    const Time last = std::min(reached - tie_margin<M>, share.stop - 1);
    for (unsigned served = 0; process.events.first_time() <= last; ++served) {
      if (served == longest_turn) {
        make_ready(process);
        break;
      }
      oldiron_set_activity(OLDIRON_WORK);
      const auto event = process.events.take_first();
      Lp& lp = share.lps[event.place];
      oldiron_mark_event(lp.core.id, event.time);
      if constexpr (FreeOrder<M>) earliest_send_ = earliest_send(process, event.time);
      lp.clock = lp.core.handle(share.model, event.input, event.time,
                                std::max(lp.clock, event.time), event.message);
      oldiron_set_activity(OLDIRON_SYNCHRONIZE);
      ++since_poll_;
      was_active_ = true;
    }
    return std::min(reached, process.events.first_time());
  }

  // The earliest timestamp that the process can send, if its next event is at `next`.
  Time earliest_send(const Process& process, Time next) const {
    if (next >= share.stop) return never;
    const Time earliest = AnyToAny<M> ? next + share.least_lookahead
                                      : process.lp->core.earliest_send(
                                            share.model, std::max(process.lp->clock, next));
    return std::min(earliest, never - 1);
  }

  Transport<Packet<Message>>& transport_;
  LocalVector<Process> processes_;
  std::int32_t in_flight_ = 0;  // packets sent, less those that the protocol has counted in
  bool was_active_ = true;

 private:
  Process* first_ready_ = nullptr;
  Process* last_ready_ = nullptr;
  Time earliest_send_ = 0;  // of the event under way
  unsigned since_poll_ = 0;
};

}  // namespace oldiron::pdes
