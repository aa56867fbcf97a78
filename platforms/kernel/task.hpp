#pragma once

#include <boost/context/fiber.hpp>
#include <exception>
#include <functional>
#include <utility>

#include "platforms/kernel/agenda.hpp"

namespace oldiron {

// A function with a stack of its own, which can wait for emulated time. It begins at time 0.
// It must not wait within a catch handler. What it throws comes out of the agenda's run.
class Task {
 public:
  Task(std::uint32_t rank, std::function<void()> body);
  Task(const Task&) = delete;
  Task& operator=(const Task&) = delete;
  ~Task();

  static Task& running() { return *running_; }
  std::uint32_t rank() const { return timer_.rank(); }

  // From the task itself.
  void wait_until(Picoseconds time) {
    if (agenda_.skip_to({time, rank()})) return;
    wake_at(time);
    sleep();
  }
  void sleep();

  // From anywhere. Of several times, the earliest counts.
  void wake_at(Picoseconds time) { timer_.set(time); }
  void cancel_wakeup() { timer_.cancel(); }
  // Lets it go on at once, out of its turn, until it sleeps again.
  void run_now();

 private:
  void resume();

  static inline Task* running_ = nullptr;

  Agenda& agenda_ = Agenda::current();
  Timer timer_;
  boost::context::fiber resumer_;
  std::exception_ptr failure_;
  void* sanitizers_fiber_ = nullptr;
  void* sanitizers_resumer_ = nullptr;
  boost::context::fiber fiber_;
};

// What one task at a time can wait for.
class Wakeup {
 public:
  void wait() const { (waiter_ = &Task::running())->sleep(); }
  // Does nothing unless a task is waiting.
  void notify(Picoseconds time = simulated_now()) const {
    if (waiter_ != nullptr) std::exchange(waiter_, nullptr)->wake_at(time);
  }

 private:
  mutable Task* waiter_ = nullptr;
};

}  // namespace oldiron
