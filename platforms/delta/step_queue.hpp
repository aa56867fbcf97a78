#pragma once

#include <cstdint>
#include <deque>
#include <queue>
#include <vector>

#include "platforms/kernel/time.hpp"

namespace oldiron::delta {

// Steps in the order of their times, and then of their arrival. Most are a hop that comes a fixed
// time after the present, so they arrive in order and need no heap.
template <class Action>
class StepQueue {
 public:
  struct Step {
    Picoseconds time;
    std::uint64_t serial;
    Action action;

    bool operator>(const Step& other) const {
      return time != other.time ? time > other.time : serial > other.serial;
    }
  };

  bool empty() const { return in_order_.empty() && others_.empty(); }
  const Step& first() const { return first_is_in_order() ? in_order_.front() : others_.top(); }
  void pop() { first_is_in_order() ? in_order_.pop_front() : others_.pop(); }

  void push(Picoseconds time, Action action, bool likely_in_order) {
    if (likely_in_order && (in_order_.empty() || in_order_.back().time <= time)) {
      in_order_.push_back({time, serial_++, action});
    } else {
      others_.push({time, serial_++, action});
    }
  }

 private:
  bool first_is_in_order() const {
    return others_.empty() || (!in_order_.empty() && others_.top() > in_order_.front());
  }

  std::deque<Step> in_order_;
  std::priority_queue<Step, std::vector<Step>, std::greater<>> others_;
  std::uint64_t serial_ = 0;
};

}  // namespace oldiron::delta
