#pragma once

// The conventional scheme (CNV) of Lin and Abraham 1993, section 5.2. An LP examines only its
// parents' simulated times, and a blocked LP does not advance its own. A global counter of blocked
// LPs detects the deadlocks that follow.

#include <vector>

#include <oldiron/engine/workers.hpp>
#include "engines/lp/common/blocked_counter.hpp"
#include "engines/lp/common/shared_network.hpp"

namespace oldiron::deadlock_recovery {

using pdes::never;
using pdes::Time;

template <pdes::Model M>
class Simulator {
 public:
  Simulator(const M& model, const pdes::Setup& setup)
      : network_(model, setup),
        stop_(setup.stop),
        serial_scan_(setup.text("recovery.scan") == "serial"),
        blocked_(setup.lps()) {}

  void run_processor(unsigned processor) {
    const std::vector<Lp*>& lps = network_.lps_of(processor);
    std::size_t most_inputs = 0;
    for (const Lp* lp : lps) most_inputs = std::max(most_inputs, lp->inputs.size());
    std::vector<Empty> scratch(most_inputs);
    pdes::timed_together([&] { visit_round_robin(lps, scratch.data()); });
  }

  pdes::Result result() const {
    pdes::Result result = network_.result();
    result.counts["deadlocks"] = deadlocks_;
    return result;
  }

 private:
  using Network = pdes::SharedNetwork<M>;
  using Lp = typename Network::Lp;
  using Empty = typename Network::Empty;

  void visit_round_robin(const std::vector<Lp*>& lps, Empty* scratch) {
    for (;;) {
      const pdes::BlockedCounter::Epoch epoch = blocked_.epoch();
      const Time released = released_.load();
      if (released == never) return;
      bool progress = false;
      Time next_send = never;
      for (Lp* lp : lps) {
        const Time waiting = serve_while_safe(*lp, released, scratch, progress);
        if (!serial_scan_) next_send = std::min(next_send, earliest_send(*lp, waiting));
      }
      if (progress) {
        blocked_.report_progress();
      } else {
        blocked_.report_blocked(epoch, lps.size(), next_send, [&](Time least) { recover(least); });
      }
    }
  }

  // Returns the timestamp at which the LP is blocked.
  Time serve_while_safe(Lp& lp, Time released, Empty* empty, bool& progress) {
    for (;;) {
      oldiron_set_activity(OLDIRON_SEARCH);
      Empty* empty_end = empty;
      const auto event = Network::earliest(lp, [&](const Empty& seen) { *empty_end++ = seen; });
      if (event.time >= stop_) return event.time;
      const Time needed = event.time + Network::tie_margin;
      if (needed > released && !parents_have_reached(needed, {empty, empty_end})) return event.time;
      oldiron_set_activity(OLDIRON_WORK);
      network_.serve(lp, event);
      progress = true;
    }
  }

  // A parent may have sent and moved on since its channel was seen empty, so look again.
  static bool parents_have_reached(Time needed, std::span<const Empty> empty) {
    for (const Empty& seen : empty) {
      const Lp& parent = *seen.input->parent;
      if (parent.clock.load() + parent.lookahead < needed) return false;
      if (seen.input->peek_own().head < needed) return false;
    }
    return true;
  }

  Time earliest_send(const Lp& lp, Time waiting) const {
    if (waiting >= stop_) return never;
    return std::min(std::max(lp.clock.load(), waiting) + lp.lookahead, never - 1);
  }

  // Nothing more can be sent before `next_send`, so every message up to it is safe. If nothing
  // can be sent at all, the simulation is over.
  void recover(Time next_send) {
    if (serial_scan_) {
      for (const Lp& lp : network_.lps()) {
        next_send = std::min(next_send, earliest_send(lp, Network::earliest(lp).time));
      }
    }
    if (next_send != never) ++deadlocks_;
    released_.store(next_send);
  }

  Network network_;
  Time stop_;
  bool serial_scan_;
  pdes::BlockedCounter blocked_;
  alignas(pdes::cache_line) pdes::Shared<Time> released_;
  std::uint32_t deadlocks_ = 0;
};

}  // namespace oldiron::deadlock_recovery
