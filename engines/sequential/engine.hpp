#pragma once

// The sequential simulator of Lin and Abraham 1993, section 5.2: the same LPs as in the parallel
// ones, without channels, and one event list in a splay tree.

#include <oldiron.h>

#include <deque>
#include <vector>

#include "engines/common/lp_core.hpp"
#include "engines/common/result.hpp"
#include "engines/sequential/splay_tree.hpp"

namespace oldiron::sequential {

using pdes::Time;

template <pdes::Model M>
class Simulator {
 public:
  Simulator(const M& model, const pdes::Setup& setup) : model_(model), lps_(setup.lps()) {
    std::vector<unsigned> inputs(lps_.size());
    for (const auto [source, target] : setup.channels) {
      lps_[source].core.outputs.push_back({this, &lps_[target], inputs[target]++});
    }
    for (pdes::LpId id = 0; id < lps_.size(); ++id) {
      Lp& lp = lps_[id];
      lp.core.id = id;
      lp.core.lookahead = pdes::checked_lookahead(model, id);
      lp.clock = lp.core.start(model);
    }
  }

  void run(Time stop) {
    while (!event_list_.empty()) {
      Event* event = event_list_.remove_first();
      if (event->time >= stop) return;
      Lp& lp = *event->lp;
      const Time now = std::max(lp.clock, event->time);
      lp.clock = lp.core.handle(model_, event->input, event->time, now, event->message);
      event->left = std::exchange(free_, event);
    }
  }

  pdes::Result result() const {
    pdes::Result result;
    for (const Lp& lp : lps_) result.add(lp.core.digest());
    return result;
  }

 private:
  using Message = typename M::Message;
  struct Lp;

  struct Event {
    Event* left;
    Event* right;
    Time time;
    Lp* lp;
    unsigned input;
    [[no_unique_address]] Message message;

    bool operator<(const Event& other) const {
      if (M::interchangeable_ties || time != other.time) return time < other.time;
      return input < other.input;
    }
  };

  struct Output {
    Simulator* simulator;
    Lp* target;
    unsigned input;
    Time latest = 0;

    void send(Time time, const Message& message) {
      Event* event = simulator->new_event();
      event->time = time;
      event->lp = target;
      event->input = input;
      event->message = message;
      simulator->event_list_.insert(event);
    }
  };

  struct Lp {
    Time clock = 0;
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
};

template <pdes::Model M>
pdes::Result simulate(const M& model, const pdes::Setup& setup) {
  Simulator<M> simulator(model, setup);
  oldiron_begin_timing();
  simulator.run(setup.stop);
  oldiron_end_timing();
  return simulator.result();
}

}  // namespace oldiron::sequential
