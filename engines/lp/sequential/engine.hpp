#pragma once

// The sequential simulator of Lin and Abraham 1993, section 5.2: the same LPs as in the parallel
// ones, without channels, and one event list in a splay tree.

#include <oldiron.h>

#include <deque>

#include <vector>

#include <oldiron/engine/lp_core.hpp>
#include <oldiron/result.hpp>
#include "splay_tree.hpp"

namespace oldiron::sequential {

using pdes::Time;

// If it `FindsPath`, it also counts the events on the longest chain in which each must wait for the
// one before: the one that sent it, or its LP's previous one.
template <pdes::Model M, bool FindsPath = false>
class Simulator {
 public:
  Simulator(const M& model, const pdes::Setup& setup) : model_(model), lps_(setup.lps()) {
    std::vector<unsigned> inputs(lps_.size());
    for (const auto [source, target] : setup.channels) {
      lps_[source].core.outputs.push_back(
          {this, &lps_[target], inputs[target]++, source == target});
    }
    for (pdes::LpId id = 0; id < lps_.size(); ++id) {
      Lp& lp = lps_[id];
      if constexpr (pdes::AnyToAny<M>) lp.core.outputs = {{this, &lp, id, true}};
      lp.core.id = id;
      lp.core.lookahead = pdes::checked_lookahead(model, id);
      lp.clock = lp.core.start(model);
    }
  }

  // Flattened, or the untimed run's use of the same handlers would keep them from being inlined.
  [[gnu::flatten]] void run(Time stop) {
    while (!event_list_.empty()) {
      Event* event = event_list_.remove_first();
      if (event->time >= stop) return;
      Lp& lp = *event->lp;
      if constexpr (FindsPath) {
        depth_ = lp.depth = std::max(lp.depth, event->depth) + 1;
        critical_path = std::max(critical_path, depth_);
      } else {
        oldiron_mark_event(lp.core.id, event->time);
      }
      const Time now = std::max(lp.clock, event->time);
      lp.clock = lp.core.handle(model_, event->input, event->time, now, event->message);
      event->left = std::exchange(free_, event);
    }
  }

  pdes::Result result() const {
    pdes::Result result;
    for (const Lp& lp : lps_) result.add(model_, lp.core);
    return result;
  }

  std::uint32_t critical_path = 0;

 private:
  using Message = typename M::Message;
  // Takes no room, in place of what this simulator does not need.
  struct Unused {
    Unused() = default;
    Unused(bool /*dropped*/) {}
  };
  using Depth = std::conditional_t<FindsPath, std::uint32_t, Unused>;
  struct Lp;

  struct Event {
    Event* left;
    Event* right;
    Time time;
    Lp* lp;
    unsigned input;
    [[no_unique_address]] Message message;
    [[no_unique_address]] Depth depth;  // of its sender

    bool operator<(const Event& other) const {
      if (M::interchangeable_ties || time != other.time) return time < other.time;
      return input < other.input;
    }
  };

  struct Output {
    Simulator* simulator;
    Lp* target;
    unsigned input;
    [[no_unique_address]] std::conditional_t<pdes::FreeOrder<M>, bool, Unused> is_loop;
    Time latest = 0;

    unsigned lps() const { return simulator->lps_.size(); }
    Output toward(pdes::LpId to, pdes::LpId from) const {
      return {simulator, &simulator->lps_[to], from, to == from};
    }

    void send(Time time, const Message& message) const {
      Event* event = simulator->new_event();
      event->time = time;
      event->lp = target;
      event->input = input;
      event->message = message;
      if constexpr (FindsPath) event->depth = simulator->depth_;
      simulator->event_list_.insert(event);
    }
  };

  struct Lp {
    Time clock = 0;
    [[no_unique_address]] Depth depth{};
    pdes::LpCore<M, Output> core;
  };

  Event* new_event() {
    return free_ == nullptr ? &events_.emplace_back() : std::exchange(free_, free_->left);
  }

  const M& model_;
  std::vector<Lp> lps_;
  SplayTree<Event> event_list_;
  std::deque<Event> events_;
  Event* free_ = nullptr;
  Depth depth_{};
};

template <pdes::Model M>
pdes::Result simulate(const M& model, const pdes::Setup& setup) {
  Simulator<M> simulator(model, setup);
  oldiron_begin_timing();
  simulator.run(setup.stop);
  oldiron_end_timing();
  pdes::Result result = simulator.result();
  // In a run of its own, which is not timed.
  Simulator<M, true> again(model, setup);
  again.run(setup.stop);
  result.counts["critical_path"] = again.critical_path;
  return result;
}

}  // namespace oldiron::sequential

namespace oldiron::engine {
using sequential::simulate;
}
