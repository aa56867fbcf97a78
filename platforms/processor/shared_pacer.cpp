#include "platforms/processor/shared_pacer.hpp"

#include <algorithm>

#include "platforms/cpu/fault.hpp"

namespace oldiron::os {
namespace {

constexpr std::uint64_t shortest_lead = 256;
// Most blocks take fewer clocks.
constexpr std::uint64_t first_margin = 96;

std::uint64_t longest_lead(const ProcessorConfig& config) {
  if (config.pacing == Pacing::lockstep) return 0;
  return std::clamp<std::uint64_t>(config.quantum / config.execution_period, 1,
                                   cpu::Journal::most_clocks);
}

}  // namespace

SharedPacer::SharedPacer(const Parts& parts)
    : Pacer(parts),
      poller_(core_, process_.application.probes),
      longest_lead_(longest_lead(config_)),
      lead_(longest_lead_) {
  core_.go_in_step();
  if (config_.quantum == 0) core_.filter().disable();
  if (config_.pacing == Pacing::lockstep) return;
  // Fetches leave no stamp in the journal, but they come from pages that cannot be written.
  core_.filter().before_claim([this](Address line, bool reads_too) {
    if (!process_.memory.allows(line, writable)) settle();
    before_outside_access(line, core_.filter().line_bytes(), reads_too);
  });
  process_.memory.before_outside_access(std::bind_front(&SharedPacer::before_outside_access, this));
  process_.scheduler.on_interrupt([this] { interrupt(); });
  agenda_.on_settle([this] { settle(); });
}

// A rewind comes back here, from wherever the core was waiting. No frame between has a destructor.
cpu::Trap SharedPacer::run() {
  is_interrupted_ = false;
  if (longest_lead_ > 0) {
    core_.run_ahead();
    if (setjmp(restart_) != 0) {
      fault_ = nullptr;
      // A checkpoint between two blocks may itself lie in the future.
      if (!core_.is_rewound_into_block()) synchronize(core_.clock());
      if (!is_replaying_) return {};
    }
  }
  for (;;) {
    const cpu::Trap trap = run_core();
    if (!is_replaying_ && trap.kind == cpu::Trap::none) {
      lead_ = std::min(lead_ + lead_ / 4 + 1, longest_lead_);
    }
    synchronize(core_.clock());
    if (fault_) std::rethrow_exception(std::exchange(fault_, nullptr));
    if (!is_replaying_) return trap;
  }
}

// A fault must wait for its time too, since a core that is ahead may have run on stale data.
cpu::Trap SharedPacer::run_core() {
  try {
    cpu::Trap trap = core_.run(limit_from(core_.clock(), lead_));
    while (Poller::is_turn(trap)) {
      if (is_replaying_) {
        poller_.skip_until(trap, last_clock_passed());
      } else if (core_.is_ahead()) {
        has_skipped_polls_ |= poller_.skip_until(trap, limit_from(core_.clock(), longest_lead_));
      }
      if (core_.clock() >= core_.limit()) break;
      trap = core_.run(core_.limit());
    }
    return trap;
  } catch (const cpu::Fault&) {
    fault_ = std::current_exception();
    return {};
  }
}

std::uint64_t SharedPacer::limit_from(std::uint64_t clock, std::uint64_t lead) const {
  if (is_replaying_) return replay_limit_;
  if (is_interrupted_ || lead == 0) return 0;
  if (!process_.scheduler.has_queue()) return clock + lead;
  return std::min(clock + lead, clock_at(deadline(), clock, moment_of(clock).time));
}

void SharedPacer::renew_limit(std::uint64_t clock) {
  has_strict_limit_ = process_.scheduler.has_queue();
  core_.set_limit(limit_from(clock, lead_));
}

std::uint64_t SharedPacer::extend_limit(std::uint64_t clock) {
  synchronize(clock);
  return core_.limit();
}

// Or an earlier one: each hold is taken as if it had come at once.
std::uint64_t SharedPacer::last_clock_passed() const {
  Picoseconds time = local_time();
  for (const Hold& hold : holds_) time += hold.length;
  return core_.clock() + (agenda_.now() - std::min(agenda_.now(), time)) / config_.execution_period;
}

Moment SharedPacer::moment_of(std::uint64_t clock) const {
  Moment moment{account_.time_at(clock), task_.rank()};
  for (const Hold& hold : holds_) {
    if (moment < hold.from) break;
    moment.time += hold.length;
  }
  return moment;
}

void SharedPacer::synchronize(std::uint64_t clock) {
  for (;;) {
    const Moment moment = moment_of(clock);
    if (!is_replaying_) {
      if (moment.time <= agenda_.now()) break;
      task_.wait_until(moment.time);
    } else if (!(agenda_.passed() < moment)) {
      break;
    } else if (core_.is_ahead()) {
      rewind(4 * margin_);  // its last block went past the present
    } else {
      task_.wake_at(moment.time);
      task_.sleep();
      is_replaying_ = false;
      core_.run_ahead();
    }
    if (std::exchange(is_rewound_, false)) std::longjmp(restart_, 1);
  }
  if (core_.is_ahead()) commit();
  count_holds(clock);
  renew_limit(clock);
}

void SharedPacer::commit() {
  core_.go_in_step();
  if (!is_replaying_) core_.run_ahead();
  replay_limit_ = 0;
  has_skipped_polls_ = false;
  for (const ActivityChange& change : changes_ahead_) {
    count_holds(change.clock);
    Pacer::change_activity(change.activity, change.clock);
  }
  changes_ahead_.clear();
}

void SharedPacer::count_holds(std::uint64_t clock) {
  while (!holds_.empty() &&
         !(Moment{account_.time_at(clock), task_.rank()} < holds_.front().from)) {
    account_.stall(holds_.front().length, holds_.front().length);
    holds_.pop_front();
  }
}

void SharedPacer::change_activity(unsigned activity, std::uint64_t clock) {
  if (core_.is_ahead()) {
    changes_ahead_.push_back({activity, clock});
    return;
  }
  synchronize(clock);
  Pacer::change_activity(activity, clock);
}

// A processor whose time slice will end must find that end anew.
void SharedPacer::hold_up(Picoseconds time) {
  holds_.push_back({agenda_.passed(), time});
  if (process_.scheduler.has_queue()) interrupt();
}

void SharedPacer::before_outside_access(Address start, std::uint64_t bytes, bool writes) {
  if (!core_.is_ahead()) return;
  if (bytes == AddressSpace::all_bytes || core_.journal().has_used(start, bytes, writes)) settle();
}

void SharedPacer::settle() {
  if (!core_.is_ahead()) return;
  if (!std::exchange(has_skipped_polls_, false)) {
    lead_ = std::min(std::max(lead_ / 2, shortest_lead), longest_lead_);
  }
  rewind(first_margin);
  task_.run_now();
}

void SharedPacer::rewind(std::uint64_t margin) {
  core_.rewind();
  changes_ahead_.clear();
  is_rewound_ = is_replaying_ = true;
  margin_ = margin;
  const std::uint64_t present = last_clock_passed();
  replay_limit_ = present > core_.clock() + margin ? present - margin : 0;
  if (replay_limit_ > 0) core_.run_ahead();
}

// It comes back at the end of the block that it is in now.
void SharedPacer::interrupt() {
  settle();
  is_interrupted_ = true;
  core_.set_limit(0);
}

}  // namespace oldiron::os
