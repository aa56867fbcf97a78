#pragma once

#include <memory>

#include "platforms/cpu/core.hpp"
#include "platforms/kernel/task.hpp"
#include "platforms/os/process.hpp"
#include "platforms/processor/processor_config.hpp"
#include "platforms/processor/time_account.hpp"

namespace oldiron::os {

// Decides how far a processor's own time may get ahead of the agenda's, and brings the two
// together. There is one kind for memory that is private, and one for memory that is shared.
class Pacer {
 public:
  struct Parts {
    ProcessorConfig config;
    Process& process;
    unsigned index;  // the processor's place in the process's scheduler
    cpu::Core& core;
    TimeAccount& account;
    Task& task;
  };

  explicit Pacer(const Parts& parts)
      : config_(parts.config),
        process_(parts.process),
        index_(parts.index),
        core_(parts.core),
        account_(parts.account),
        task_(parts.task) {}
  Pacer(const Pacer&) = delete;
  Pacer& operator=(const Pacer&) = delete;
  virtual ~Pacer() = default;

  Picoseconds local_time() const { return account_.time_at(core_.clock()); }
  bool time_slice_is_over() const { return agenda_.now() >= deadline(); }

  // These may wait, so they are for the processor's own task. `clock` is the core's.

  // Runs the core until it traps or must be looked after, and synchronizes. Throws cpu::Fault.
  virtual cpu::Trap run() = 0;
  // Returns once all that comes before this clock has happened.
  virtual void synchronize(std::uint64_t clock) = 0;
  // A string instruction has reached the core's limit. Returns a new one.
  virtual std::uint64_t extend_limit(std::uint64_t clock) = 0;
  virtual void change_activity(unsigned activity, std::uint64_t clock);
  // An access has taken this long, of which `queued` was spent behind others.
  void stall(Picoseconds length, Picoseconds queued, std::uint64_t clock) {
    account_.stall(length, queued);
    if (core_.coprocessor_is_busy_at(clock)) core_.waited(length / config_.period);
    if (has_strict_limit_) renew_limit(clock);
  }
  // It has slept until now.
  virtual void resume();

  // Others' use of its memory stalls it, from now on.
  virtual void hold_up(Picoseconds /*time*/) {}
  // Someone else is about to use these bytes.
  virtual void before_outside_access(Address /*start*/, std::uint64_t /*bytes*/, bool /*writes*/) {}

 protected:
  // Even a lone processor comes back this often, for the time limit.
  static constexpr Picoseconds longest_run = millisecond;

  Thread& thread() const { return *process_.scheduler.running_on(index_); }
  // The end of the thread's time slice, if another is waiting.
  Picoseconds deadline() const {
    return process_.scheduler.has_queue() ? thread().running_since + config_.time_slice : never;
  }
  // The first clock that is not before `end`, if `clock` is at `time`. It is later than `clock`.
  std::uint64_t clock_at(Picoseconds end, std::uint64_t clock, Picoseconds time) const {
    return clock + (end - std::min(end, time + 1)) / config_.execution_period + 1;
  }
  // Sets the core's limit anew.
  virtual void renew_limit(std::uint64_t clock) = 0;

  const ProcessorConfig config_;
  Agenda& agenda_ = Agenda::current();
  Process& process_;
  const unsigned index_;
  cpu::Core& core_;
  TimeAccount& account_;
  Task& task_;
  bool has_strict_limit_ = false;  // it stands for a time, so a stall brings it nearer
};

std::unique_ptr<Pacer> make_pacer(const Pacer::Parts& parts);

}  // namespace oldiron::os
