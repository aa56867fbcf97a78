#pragma once

#include <deque>
#include <list>
#include <vector>

#include "platforms/kernel/task.hpp"
#include "platforms/os/thread.hpp"

namespace oldiron::os {

// Gives each thread a processor of its own while there are enough. Beyond that they share one run
// queue. Scheduling itself takes no time.
class Scheduler {
 public:
  static constexpr std::int32_t first_thread_id = 100;

  // `process` is the number of its process.
  Scheduler(unsigned process, unsigned processors);

  unsigned processors() const { return static_cast<unsigned>(seats_.size()); }
  std::list<Thread>& threads() { return threads_; }
  // Null while the processor is idle.
  Thread* running_on(unsigned processor) const { return seats_[processor].thread; }
  const Wakeup& given_work(unsigned processor) const { return seats_[processor].given; }
  bool has_queue() const { return !ready_.empty(); }
  // When a sleeping thread will next want a processor, or `never`.
  Picoseconds next_alarm() const { return alarm_.time(); }
  Picoseconds run_time(const Thread& thread) const;
  Picoseconds total_run_time() const;

  // Running threads must be looked after soon: one has a signal, or others begin to wait for a
  // turn.
  void on_interrupt(std::function<void()> listener) {
    interrupt_listeners_.push_back(std::move(listener));
  }
  void interrupt() const;

  Thread& start(const cpu::Registers& registers);
  // These three take a running thread off its processor.
  void yield(Thread& thread);
  void block(Thread& thread, Wait wait);
  void end(Thread& thread);

  // `result` is what the blocked thread's system call returns.
  void wake(Thread& thread, std::int32_t result);
  // The longest waiting first. Returns how many woke.
  unsigned wake_futex(Address futex, unsigned most);

 private:
  struct Seat {
    Thread* thread = nullptr;
    Wakeup given;
  };

  void make_ready(Thread& thread);
  std::optional<unsigned> idle_processor_for(const Thread& thread) const;
  void seat(Thread& thread, unsigned processor);
  void unseat(Thread& thread);
  void expire_deadlines();
  void set_alarm();

  std::vector<Seat> seats_;
  std::list<Thread> threads_;
  std::deque<Thread*> ready_;
  std::vector<Thread*> blocked_;
  std::int32_t next_id_ = first_thread_id;
  Picoseconds ended_threads_run_time_ = 0;
  Timer alarm_;
  std::vector<std::function<void()>> interrupt_listeners_;
};

}  // namespace oldiron::os
