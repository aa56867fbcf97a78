#pragma once

// The order of everything that happens in a machine.
//
// Modules set Timers and run Tasks, which one agenda serves in the order of their Moments. That
// order is total, so it does not depend on who was entered first. SystemC's own kernel runs only if
// a user's module has processes or sits on the bus. At each instant those processes then come
// first.

#include <compare>
#include <cstdint>
#include <functional>
#include <memory>
#include <vector>

#include "platforms/kernel/time.hpp"

namespace oldiron {

// Of events at one instant, each kind has its turn in this order.
enum class Turn : std::uint8_t { pause, alarm, processor, interface, network, bus, device };

// Within one kind, the lower index comes first.
constexpr std::uint32_t rank_of(Turn turn, unsigned index = 0) {
  return static_cast<std::uint32_t>(turn) << 24U | index;
}

struct Moment {
  Picoseconds time = 0;
  std::uint32_t rank = 0;

  bool operator<(const Moment& other) const {
    return time < other.time + (rank < other.rank ? 1 : 0);
  }
};

constexpr Picoseconds never = UINT64_MAX - 1;

class Agenda;

// Calls a function at a time that is set. No two of a machine's timers have the same rank.
class Timer {
 public:
  Timer(std::uint32_t rank, std::function<void()> action);
  Timer(const Timer&) = delete;
  Timer& operator=(const Timer&) = delete;
  ~Timer();

  std::uint32_t rank() const { return rank_; }
  // `never` unless it is set.
  Picoseconds time() const;
  // If it is set already, the earlier time counts.
  void set(Picoseconds time);
  void cancel();

 private:
  friend class Agenda;

  Agenda& agenda_;
  std::uint32_t rank_;
  std::uint32_t slot_;  // among the agenda's
  std::function<void()> action_;
};

class Agenda {
 public:
  Agenda();
  ~Agenda();

  // There is one for each SystemC context, as there is one time.
  static Agenda& current() { return current_ != nullptr ? *current_ : start_afresh(); }
  // For a new SystemC context.
  static Agenda& start_afresh();

  Picoseconds now() const { return driver_ ? systemc_time() : passed_.time; }
  // Everything before this has happened.
  Moment passed() const { return passed_; }
  // `never` if nothing is.
  Picoseconds next_due() const;

  // Serves all that is due before `limit`. The time is then that of the last event.
  void serve_until(Picoseconds limit = never);
  // The same, and then moves the time to `limit`.
  void run_until(Picoseconds limit);
  // Ends such a run, and all later ones, as soon as the present event is over.
  void stop();

  // If nothing else is due before `moment`, the time moves there, and its task need not wait.
  bool skip_to(Moment moment) {
    if (!(moment < pause_) || !(moment < first())) return false;
    pass(moment);
    return true;
  }

  // Keeps SystemC's time equal to the agenda's. For a module that calls into a user's.
  void share_with_systemc();

  // After a run, for those who ask SystemC for the time.
  void bring_systemc_up_to_date() const;

  // Processors run ahead of the agenda. This brings them all back to now, to be looked at.
  void settle() const;
  void on_settle(std::function<void()> action) { settlers_.push_back(std::move(action)); }

 private:
  friend class Timer;
  class SystemcDriver;
  struct Entry {
    Picoseconds time = never;
    std::uint64_t rank_and_slot = 0;
  };

  static Picoseconds systemc_time();
  void pass(Moment moment) {
    if (passed_ < moment) passed_ = moment;
  }
  void serve_before(Moment end);
  Moment first() const {
    return {tree_[1].time, static_cast<std::uint32_t>(tree_[1].rank_and_slot >> 32U)};
  }
  Picoseconds time_of(const Timer& timer) const {
    return tree_[tree_.size() / 2 + timer.slot_].time;
  }
  std::uint32_t add(Timer& timer);
  void move(const Timer& timer, Picoseconds time);

  static inline Agenda* current_ = nullptr;

  Moment passed_;
  Moment pause_;  // no task may skip to this, or beyond
  // A tournament: the second half has each timer's entry, and place n the earlier of 2n and 2n + 1.
  std::vector<Entry> tree_ = std::vector<Entry>(2);
  std::vector<Timer*> timers_;  // by slot
  bool is_stopped_ = false;
  bool has_elaborated_ = false;
  std::unique_ptr<SystemcDriver> driver_;
  std::vector<std::function<void()>> settlers_;
};

inline Picoseconds Timer::time() const { return agenda_.time_of(*this); }

inline void Timer::set(Picoseconds time) {
  if (time < agenda_.time_of(*this)) agenda_.move(*this, time);
}

inline void Timer::cancel() {
  if (agenda_.time_of(*this) != never) agenda_.move(*this, never);
}

inline Picoseconds simulated_now() { return Agenda::current().now(); }

}  // namespace oldiron
