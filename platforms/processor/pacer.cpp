#include "platforms/processor/pacer.hpp"

#include <algorithm>

#include "platforms/processor/board.hpp"

namespace oldiron::os {
namespace {

// Even a lone processor comes back this often, for time slices and the time limit.
constexpr Picoseconds longest_run = millisecond;

}  // namespace

Picoseconds Pacer::slice_end() const {
  return process_.scheduler.running_on(index_)->running_since + config_.time_slice;
}

bool Pacer::time_slice_is_over() const {
  return process_.scheduler.has_queue() && simulated_now() >= slice_end();
}

Picoseconds Pacer::horizon() const {
  const bool prompt = process_.board != nullptr && process_.board->expects_handler();
  const Picoseconds end = simulated_now() + (prompt ? config_.quantum : longest_run);
  return process_.scheduler.has_queue() ? std::min(end, slice_end()) : end;
}

// Processors synchronize at multiples of the quantum. Passing those before which nothing else is
// due changes no timing.
std::uint64_t Pacer::limit_from(std::uint64_t clock) const {
  const Picoseconds now = account_.time_at(clock);
  Picoseconds end = horizon();
  if (config_.pacing == Pacing::shared_memory) {
    const Picoseconds quiet = sc_core::sc_time_to_pending_activity().value();
    end = std::min(simulated_now() + std::min(quiet, longest_run), end);
    if (const Picoseconds quantum = config_.quantum; quantum > 0) {
      end = std::max(end, now + quantum) / quantum * quantum;
    }
  }
  return clock + (end - std::min(end, now + 1)) / config_.execution_period + 1;
}

bool Pacer::may_call_early(std::uint32_t number) const {
  return process_.board != nullptr && process_.board->takes_call_early(number) &&
         !process_.scheduler.has_queue() && local_time() < simulated_now() + longest_run;
}

void Pacer::wait_until(Picoseconds time) {
  if (time > simulated_now()) sc_core::wait(to_sc_time(time - simulated_now()));
}

void Pacer::before_access(std::uint64_t clock) const {
  if (!is_lockstep()) return;
  const Picoseconds time = account_.time_at(clock);
  if (time - simulated_now() >= sc_core::sc_time_to_pending_activity().value()) wait_until(time);
}

// Interrupts that came while the processor was ahead have delayed it.
void Pacer::synchronize(std::uint64_t clock) {
  for (;;) {
    if (held_up_ > 0) stall(0, 0);
    wait_until(account_.time_at(clock));
    if (process_.board == nullptr) return;
    const Picoseconds total = process_.board->interrupt_time();
    if (total == interrupts_counted_) return;
    account_.in_kernel(local_time(), total - std::exchange(interrupts_counted_, total));
  }
}

void Pacer::stall(Picoseconds length, Picoseconds queued) {
  const Picoseconds held_up = std::exchange(held_up_, 0);
  account_.stall(length + held_up, queued + held_up);
  core_.waited((length + held_up) / config_.period);
}

// Interrupts that came during the sleep delayed nothing.
void Pacer::resume() {
  if (const Board* board = process_.board) {
    const Picoseconds done = board->interrupt_time() - board->rest_of_interrupt();
    if (done > interrupts_counted_) {
      account_.in_kernel(local_time(), done - std::exchange(interrupts_counted_, done));
    }
  }
  account_.in_present_activity(simulated_now() - std::min(simulated_now(), local_time()));
}

}  // namespace oldiron::os
