#pragma once

// Chandy and Misra's detection and recovery, where a process knows only what it has been sent. A
// processor reports when all its processes are blocked. If none has done anything since its last
// report, and no packet is on its way, there is a deadlock.

#include <oldiron/engine/waves.hpp>
#include "engines/lp/common/linked_processes.hpp"

namespace oldiron::deadlock_recovery {

template <pdes::Model M>
class Protocol : public pdes::LinkedProcesses<M, Protocol<M>> {
 public:
  using Packet = pdes::Packet<typename M::Message>;

  Protocol(const pdes::Setup& setup, pdes::Transport<Packet>& transport)
      : pdes::LinkedProcesses<M, Protocol>(setup, transport), waves_(transport) {}

  pdes::Sums run() {
    this->start();
    this->transport_.timed([&] {
      while (released_ != pdes::never) {
        oldiron_set_activity(OLDIRON_SYNCHRONIZE);
        this->visit_all([this](auto& process) { this->serve_safe_events(process, released_); },
                        [this](const Packet& packet) { take(packet); });
        if (waves_.wants_report()) report_blocked();
        if (const auto outcome = waves_.outcome()) {
          if (!outcome->any_active && outcome->in_flight == 0) recover(outcome->least);
        } else {
          oldiron_set_activity(OLDIRON_IDLE);
          this->transport_.await();
        }
      }
    });
    return {{"deadlocks", this->transport_.id == 0 ? deadlocks_ : 0}};
  }

 private:
  void take(const Packet& packet) {
    if (packet.kind != pdes::Kind::event) return waves_.take(packet);
    --this->in_flight_;
    this->was_active_ = true;
    this->deliver(packet);
  }

  void report_blocked() {
    pdes::Report report{pdes::never, this->in_flight_, std::exchange(this->was_active_, false)};
    if (!report.any_active) {
      for (const auto& process : this->processes_) {
        report.least =
            std::min(report.least, this->earliest_send(process, process.events.first_time()));
      }
    }
    waves_.report(report);
  }

  // Nothing more can be sent before `next_send`, so every event up to it is safe. If nothing can
  // be sent at all, the simulation is over.
  void recover(pdes::Time next_send) {
    released_ = next_send;
    if (next_send == pdes::never) return;
    ++deadlocks_;
    for (auto& process : this->processes_) {
      if (process.events.first_time() <= next_send) this->make_ready(process);
    }
  }

  pdes::Waves<typename M::Message> waves_;
  pdes::Time released_ = 0;
  std::uint32_t deadlocks_ = 0;
};

}  // namespace oldiron::deadlock_recovery
