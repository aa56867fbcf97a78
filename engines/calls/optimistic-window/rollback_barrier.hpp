#pragma once

#include <array>
#include <cstdint>
#include <optional>

namespace oldiron::optimistic_window {

// A barrier that a node can be rolled back out of. An idle node joins a global sum of the messages
// sent and handled, and goes on handling messages while it waits. The sum is no snapshot, so one
// round with equal totals proves nothing. All is quiet once the messages sent by one round were all
// handled by the round before.
class RollbackBarrier {
 public:
  struct Counts {
    std::uint32_t sent = 0;
    std::uint32_t handled = 0;
  };
  struct Token {
    Counts counts;
    std::uint32_t round;
    std::uint32_t step;
  };

  RollbackBarrier(unsigned node, unsigned nodes) : node_(node), nodes_(nodes) {
    while (2U << steps_ <= nodes) ++steps_;
  }

  // A partner is at most one round ahead.
  void receive(const Token& token) { arrived_[token.round % 2][token.step] = token.counts; }

  // For an idle node, with its counts so far. `send(node, token)` must not wait for the partner.
  // Returns true once the barrier is passed, and false if it needs another token first.
  template <class Send>
  bool advance(Counts own, Send send) {
    for (;;) {
      if (!joined_) {
        joined_ = true;
        sum_ = own;
      }
      if (!continue_sum(send)) return false;
      const bool quiet = handled_before_ == sum_.sent;
      handled_before_ = quiet ? std::nullopt : std::optional(sum_.handled);
      joined_ = false;
      step_ = 0;
      ++round_;
      if (quiet) return true;
    }
  }

 private:
  // Recursive doubling, in steps 1 and up. A node beyond a power of two goes through a partner,
  // in step 0.
  template <class Send>
  bool continue_sum(Send send) {
    const unsigned cube = 1U << steps_;
    if (node_ >= cube) {
      const std::optional<Counts> total = exchange(node_ - cube, send);
      sum_ = total.value_or(sum_);
      return total.has_value();
    }
    const bool has_guest = node_ + cube < nodes_;
    for (; step_ <= steps_; ++step_) {
      if (step_ == 0 && !has_guest) continue;
      const std::optional<Counts> part =
          step_ == 0 ? take() : exchange(node_ ^ 1U << (step_ - 1), send);
      if (!part) return false;
      sum_ = {sum_.sent + part->sent, sum_.handled + part->handled};
    }
    if (has_guest) send(node_ + cube, Token{sum_, round_, 0});
    return true;
  }

  template <class Send>
  std::optional<Counts> exchange(unsigned partner, Send send) {
    if (!token_is_out_) send(partner, Token{sum_, round_, step_});
    const std::optional<Counts> answer = take();
    token_is_out_ = !answer;
    return answer;
  }

  std::optional<Counts> take() {
    std::optional<Counts> counts;
    counts.swap(arrived_[round_ % 2][step_]);
    return counts;
  }

  unsigned node_;
  unsigned nodes_;
  std::uint32_t steps_ = 0;
  std::uint32_t round_ = 0;
  std::uint32_t step_ = 0;
  bool joined_ = false;
  bool token_is_out_ = false;
  Counts sum_;
  std::optional<std::uint32_t> handled_before_;
  std::array<std::array<std::optional<Counts>, 17>, 2> arrived_;
};

}  // namespace oldiron::optimistic_window
