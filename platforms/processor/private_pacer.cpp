#include "platforms/processor/private_pacer.hpp"

#include <algorithm>

#include "platforms/processor/board.hpp"

namespace oldiron::os {
namespace {

// A slice that is shorter than the first part is not worth another thread.
constexpr std::uint64_t first_part_clocks = 256;
constexpr std::uint64_t later_part_clocks = 4096;

}  // namespace

PrivatePacer::PrivatePacer(const Parts& parts)
    : Pacer(parts), poller_(core_, process_.application.probes) {}

cpu::Trap PrivatePacer::run() {
  const bool prompt = process_.board != nullptr && process_.board->expects_handler();
  const Picoseconds turn_ends = std::min(deadline(), process_.scheduler.next_alarm());
  horizon_ = std::min(agenda_.now() + (prompt ? config_.quantum : longest_run), turn_ends);
  has_strict_limit_ = prompt || turn_ends != never;
  limit_ = clock_at(horizon_, core_.clock(), local_time());
  if (process_.crew != nullptr) {
    execute_with_crew();
  } else {
    execute(process_.application.code, Crew::all_clocks);
  }
  if (!may_call_early(trap_)) synchronize(core_.clock());
  if (failure_) std::rethrow_exception(std::exchange(failure_, nullptr));
  return trap_;
}

bool PrivatePacer::execute(cpu::CodeCache& code, std::uint64_t clocks) {
  core_.use(code);
  try {
    trap_ = core_.run(std::min(limit_, core_.clock() + clocks));
    while (Poller::is_turn(trap_) && core_.clock() < limit_) {
      poller_.skip_until(trap_, limit_);
      trap_ = core_.run(limit_);
    }
  } catch (const std::exception&) {
    trap_ = {};
    failure_ = std::current_exception();
  }
  reached_.store(local_time(), std::memory_order_relaxed);
  return trap_.kind != cpu::Trap::none || core_.clock() >= limit_ || failure_;
}

void PrivatePacer::join_crew() {
  const auto finish = [this] { process_.crew->finish(*this); };
  process_.memory.before_outside_access(
      [finish](Address /*start*/, std::uint64_t /*bytes*/, bool /*writes*/) { finish(); });
  agenda_.on_settle(finish);
}

// The agenda can go on up to the time that the slice has reached. If no other thread has taken it
// by then, this one takes it a little further, so that others pile up for the crew.
void PrivatePacer::execute_with_crew() {
  if (execute(process_.application.code, first_part_clocks)) return;
  if (!std::exchange(has_joined_crew_, true)) join_crew();
  process_.crew->offer(*this);
  do {
    task_.wait_until(
        std::max(agenda_.now(), reached_.load(std::memory_order_relaxed) + uncounted_interrupts()));
  } while (!process_.crew->advance(*this, later_part_clocks));
}

void PrivatePacer::renew_limit(std::uint64_t clock) {
  limit_ = clock_at(horizon_, clock, account_.time_at(clock));
  core_.set_limit(limit_);
}

// The slice ends with the instruction's block.
std::uint64_t PrivatePacer::extend_limit(std::uint64_t /*clock*/) { return core_.limit(); }

bool PrivatePacer::may_call_early(cpu::Trap trap) const {
  return trap.kind == cpu::Trap::machine_call && process_.board != nullptr &&
         process_.board->takes_call_early(trap.number) && !process_.scheduler.has_queue() &&
         local_time() < agenda_.now() + longest_run;
}

Picoseconds PrivatePacer::uncounted_interrupts() const {
  return process_.board == nullptr ? 0 : process_.board->interrupt_time() - interrupts_counted_;
}

// Interrupts that come while the processor is ahead delay it.
void PrivatePacer::synchronize(std::uint64_t clock) {
  const Picoseconds reached = account_.time_at(clock);
  while (reached + uncounted_interrupts() > agenda_.now()) {
    task_.wait_until(reached + uncounted_interrupts());
  }
  const Picoseconds interrupts = uncounted_interrupts();
  interrupts_counted_ += interrupts;
  account_.in_kernel(reached, interrupts);
}

// Interrupts that came during the sleep delayed nothing.
void PrivatePacer::resume() {
  if (const Board* board = process_.board) {
    const Picoseconds over = board->interrupt_time() - board->rest_of_interrupt();
    if (over > interrupts_counted_) {
      account_.in_kernel(local_time(), over - std::exchange(interrupts_counted_, over));
    }
  }
  Pacer::resume();
}

}  // namespace oldiron::os
