#pragma once

// Time Warp (Jefferson 1985). Each processor executes its earliest event, whether or not that is
// safe. This file has the global control: scheduling, packets, GVT and flow control.

#include "gvt.hpp"
#include "local_control.hpp"
#include "schedule.hpp"

namespace oldiron::time_warp {

template <pdes::Model M>
class Protocol {
 public:
  using Message = typename M::Message;
  using Packet = pdes::Packet<Message>;
  using Lp = typename LocalControl<M, Protocol>::Lp;

  Protocol(const pdes::Setup& setup, pdes::Transport<Packet>& transport)
      : share(setup, transport.id),
        local(*this, setup),
        transport_(transport),
        gvt_(transport),
        schedule_(share.lps),
        window_(static_cast<Time>(setup.number("warp.window"))),
        most_processed_(static_cast<unsigned>(setup.number("warp.ahead")) + local.saving_interval -
                        1),
        gvt_interval_(static_cast<unsigned>(setup.number("warp.gvt_interval"))) {}

  pdes::Sums run() {
    for (Lp& lp : share.lps) local.start(lp);
    deliver_own_packets();
    transport_.timed([&] {
      while (gvt_.value != never) take_turn();
    });
    return {{"executions", local.executions},
            {"rolled_back", local.undone},
            {"primary_rollbacks", local.primary_rollbacks},
            {"secondary_rollbacks", local.secondary_rollbacks},
            {"anti_messages", local.anti_messages},
            {"gvt_rounds", transport_.id == 0 ? gvt_.rounds : 0}};
  }

  void send(const pdes::Route& route, Time time, const Message& message) {
    local.send(route, time, message);
  }

  // A packet for one of this processor's LPs waits until the event or rollback is over.
  void post(unsigned processor, Packet packet) {
    if (processor == transport_.id) return own_packets_.push_back(packet);
    gvt_.note_sent(packet);
    transport_.send(processor, packet);
  }

  pdes::Share<M, Lp> share;
  LocalControl<M, Protocol> local;

 private:
  void take_turn() {
    oldiron_set_activity(OLDIRON_SYNCHRONIZE);
    transport_.receive([this](const Packet& packet) { take(packet); });
    for (unsigned turn = 0; turn < transport_.events_between_polls && has_work(); ++turn)
      execute_first();
    transport_.flush();
    const bool is_idle = !has_work();
    if (gvt_.wants_report() && (is_idle || gvt_.is_under_way() || since_gvt_ >= gvt_interval_))
      report();
    if (gvt_.update()) {
      if (!gvt_.is_under_way()) collect_fossils();
    } else if (is_idle) {
      oldiron_set_activity(OLDIRON_IDLE);
      transport_.await();
    }
  }

  bool has_work() const {
    const Time first = schedule_.first_time();
    return first != never && (window_ == 0 || first - gvt_.value <= window_);
  }

  void execute_first() {
    Lp& lp = schedule_.first();
    local.execute(lp);
    ++since_gvt_;
    if (!std::exchange(lp.has_history, true)) with_history_.push_back(&lp);
    reschedule(lp);
    deliver_own_packets();
  }

  // Flow control: an LP with too much that may yet be undone waits, unless it is at GVT.
  void reschedule(Lp& lp) {
    const Time next = lp.events.next_time();
    schedule_.set(lp, lp.processed < most_processed_ || next <= gvt_.value ? next : never);
  }

  void take(const Packet& packet) {
    if (packet.kind == pdes::Kind::wave_up || packet.kind == pdes::Kind::wave_down)
      return gvt_.take_wave(packet);
    gvt_.note_received(packet);
    deliver(packet);
    deliver_own_packets();
  }

  void deliver(const Packet& packet) {
    Lp& lp = share.lps[packet.place];
    local.take(lp, packet);
    reschedule(lp);
  }

  // Delivering one may add more.
  void deliver_own_packets() {
    for (std::size_t i = 0; i < own_packets_.size(); ++i) deliver(Packet(own_packets_[i]));
    own_packets_.clear();
  }

  // Only an LP with a history can be waiting outside the schedule.
  void report() {
    Time least = schedule_.first_time();
    for (const Lp* lp : with_history_) least = std::min(least, lp->events.next_time());
    gvt_.report(least);
  }

  void collect_fossils() {
    since_gvt_ = 0;
    std::erase_if(with_history_, [&](Lp* lp) {
      local.collect_fossils(*lp, gvt_.value);
      reschedule(*lp);
      lp->has_history = lp->processed > 0;
      return !lp->has_history;
    });
  }

  pdes::Transport<Packet>& transport_;
  Gvt<Message> gvt_;
  Schedule<Lp> schedule_;
  Time window_;
  unsigned most_processed_;
  unsigned gvt_interval_;
  unsigned since_gvt_ = 0;
  pdes::LocalVector<Packet> own_packets_;
  pdes::LocalVector<Lp*> with_history_;
};

template <pdes::Model M>
pdes::Result simulate(const M& /*model*/, const pdes::Setup& setup) {
  pdes::Result result = pdes::run_protocol<M, Protocol<M>>(setup);
  const auto executions = static_cast<double>(result.counts["executions"]);
  result.ratios["efficiency"] =
      executions == 0 ? 1 : 1 - static_cast<double>(result.counts["rolled_back"]) / executions;
  return result;
}

}  // namespace oldiron::time_warp

namespace oldiron::engine {
using time_warp::simulate;
}
