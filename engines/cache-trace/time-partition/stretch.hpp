#pragma once

#include "workloads/cache-trace/guest/lru_cache.hpp"

namespace oldiron::time_partition {

using cache_trace::Address;
using cache_trace::Line;
using cache_trace::LruCache;
using cache_trace::Missed;
using cache_trace::Problem;

// One processor's part of the trace, and what comes of it from the latest guess at its start.
class Stretch {
 public:
  template <class Member>
  Stretch(const Problem& problem, Member& member)
      : trace_(member.trace()),
        missed_(member.template make_array<Missed>(trace_.size())),
        differs_(member.template make_array<bool>(problem.sets)),
        start_(problem, member.template make_array<Line>(problem.lines())),
        final_(problem, member.template make_array<Line>(problem.lines())),
        old_run_(problem, member.template make_array<Line>(problem.lines())),
        new_run_(problem, member.template make_array<Line>(problem.lines())) {}

  void simulate_from_empty() { misses_ = run_trace(final_, trace_, missed_); }

  // Where to put a better guess before fix_up().
  std::span<Line> next_start() const { return new_run_.state(); }

  // Runs from the old guess and the new side by side, until their states agree. Sets do not affect
  // one another, so each drops out as soon as it agrees. Returns whether the final state changed.
  bool fix_up() {
    std::swap(start_, old_run_);
    std::ranges::copy(new_run_.state(), start_.state().begin());
    unsigned differing = 0;
    for (unsigned set = 0; set < differs_.size(); ++set) {
      differs_[set] = !agrees(set);
      if (differs_[set]) ++differing;
    }
    if (differing == 0 || simulate_until_agreed(differing)) return false;
    for (unsigned set = 0; set < differs_.size(); ++set) {
      if (differs_[set]) std::ranges::copy(new_run_.set(set), final_.set(set).begin());
    }
    return true;
  }

  std::span<const Line> final_state() const { return final_.state(); }
  std::span<const Missed> missed() const { return missed_; }
  std::uint32_t misses() const { return misses_; }
  std::uint64_t simulated_again() const { return simulated_again_; }

 private:
  // False if the stretch is too short for that.
  bool simulate_until_agreed(unsigned differing) {
    const LruCache layout = new_run_;  // copies, which stay in registers while nothing differs
    const bool* differs = differs_.data();
    for (const Address& address : trace_) {
      const unsigned set = layout.set_of(address);
      if (differs[set] && simulate_again(address, set) && --differing == 0) return true;
    }
    return false;
  }

  // `address` lies in the trace. Returns whether its set now agrees.
  [[gnu::noinline]] bool simulate_again(const Address& address, unsigned set) {
    ++simulated_again_;
    const Missed missed = new_run_.refer(address) ? 1 : 0;
    misses_ += missed - std::exchange(missed_[&address - trace_.data()], missed);
    old_run_.refer(address);
    differs_[set] = !agrees(set);
    return !differs_[set];
  }

  // The oldest lines are the last to agree, so they are compared first.
  bool agrees(unsigned set) const {
    const std::span<const Line> old_set = old_run_.set(set);
    return std::equal(old_set.rbegin(), old_set.rend(), new_run_.set(set).rbegin());
  }

  std::span<const Address> trace_;
  std::span<Missed> missed_;
  std::span<bool> differs_;  // by set
  LruCache start_;
  LruCache final_;
  LruCache old_run_;
  LruCache new_run_;
  std::uint32_t misses_ = 0;
  std::uint64_t simulated_again_ = 0;
};

}  // namespace oldiron::time_partition
