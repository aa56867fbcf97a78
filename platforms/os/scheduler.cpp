#include "platforms/os/scheduler.hpp"

#include <algorithm>

namespace oldiron::os {

Scheduler::Scheduler(unsigned process, unsigned processors)
    : seats_(processors), alarm_(rank_of(Turn::alarm, process), [this] { expire_deadlines(); }) {}

void Scheduler::interrupt() const {
  for (const auto& listener : interrupt_listeners_) listener();
}

Picoseconds Scheduler::run_time(const Thread& thread) const {
  const bool running = thread.processor && running_on(*thread.processor) == &thread;
  return thread.earlier_run_time + (running ? simulated_now() - thread.running_since : 0);
}

Picoseconds Scheduler::total_run_time() const {
  Picoseconds total = ended_threads_run_time_;
  for (const Thread& thread : threads_) total += run_time(thread);
  return total;
}

Thread& Scheduler::start(const cpu::Registers& registers) {
  Thread& thread = threads_.emplace_back();
  thread.id = next_id_++;
  thread.registers = registers;
  thread.stack_top = registers[cpu::esp];
  make_ready(thread);
  return thread;
}

void Scheduler::yield(Thread& thread) {
  unseat(thread);
  make_ready(thread);
}

void Scheduler::block(Thread& thread, Wait wait) {
  unseat(thread);
  thread.state = Thread::State::blocked;
  thread.wait = wait;
  blocked_.push_back(&thread);
  set_alarm();
}

void Scheduler::end(Thread& thread) {
  unseat(thread);
  ended_threads_run_time_ += thread.earlier_run_time;
  threads_.remove_if([&](const Thread& other) { return &other == &thread; });
}

void Scheduler::wake(Thread& thread, std::int32_t result) {
  std::erase(blocked_, &thread);
  thread.registers[cpu::eax] = static_cast<std::uint32_t>(result);
  make_ready(thread);
  set_alarm();
}

unsigned Scheduler::wake_futex(Address futex, unsigned most) {
  unsigned woken = 0;
  for (Thread* thread : std::vector(blocked_)) {
    if (woken == most || thread->wait.futex != futex) continue;
    wake(*thread, 0);
    ++woken;
  }
  return woken;
}

void Scheduler::make_ready(Thread& thread) {
  if (const std::optional<unsigned> processor = idle_processor_for(thread)) {
    seat(thread, *processor);
  } else {
    if (ready_.empty()) interrupt();
    thread.state = Thread::State::ready;
    ready_.push_back(&thread);
  }
}

// Its own, whose cache is warm; else one that no blocked thread will come back to; else any.
std::optional<unsigned> Scheduler::idle_processor_for(const Thread& thread) const {
  if (thread.processor && running_on(*thread.processor) == nullptr) return thread.processor;
  std::optional<unsigned> any;
  for (unsigned processor = 0; processor < processors(); ++processor) {
    if (running_on(processor) != nullptr) continue;
    const auto left_it = [&](const Thread* other) { return other->processor == processor; };
    if (std::ranges::none_of(blocked_, left_it)) return processor;
    if (!any) any = processor;
  }
  return any;
}

void Scheduler::seat(Thread& thread, unsigned processor) {
  thread.state = Thread::State::running;
  thread.processor = processor;
  thread.running_since = simulated_now();
  seats_[processor].thread = &thread;
  seats_[processor].given.notify();
}

void Scheduler::unseat(Thread& thread) {
  const unsigned processor = thread.processor.value_or(0);
  thread.earlier_run_time = run_time(thread);
  seats_[processor].thread = nullptr;
  if (ready_.empty()) return;
  seat(*ready_.front(), processor);
  ready_.pop_front();
}

void Scheduler::expire_deadlines() {
  for (Thread* thread : std::vector(blocked_)) {
    const Wait& wait = thread->wait;
    if (wait.deadline && *wait.deadline <= simulated_now()) wake(*thread, wait.result_at_deadline);
  }
}

void Scheduler::set_alarm() {
  alarm_.cancel();
  for (const Thread* thread : blocked_) {
    if (const std::optional<Picoseconds> deadline = thread->wait.deadline) {
      alarm_.set(std::max(*deadline, simulated_now()));
    }
  }
}

}  // namespace oldiron::os
