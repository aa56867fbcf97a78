#include "platforms/kernel/supervisor.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <chrono>

#include "base/quantity.hpp"

namespace oldiron {
namespace {

constexpr Picoseconds between_deadlock_checks = 250 * millisecond;

}  // namespace

void Supervisor::run(Hardware& hardware, std::optional<double> max_seconds, Record& record) {
  hardware_ = &hardware;
  const Picoseconds limit = max_seconds ? from_seconds(*max_seconds) : end_of_time;
  run_until(limit);
  if (!ended()) {
    end("max-time", max_time_status,
        fmt::format("stopped at the time limit of {}: {}", format_quantity(to_seconds(limit), "s"),
                    whereabouts()));
  }
  agenda_.bring_systemc_up_to_date();
  Span measured = timed_.value_or(whole_run_);
  record.ending = ending_;
  record.exit_status = status_;
  record.diagnosis = diagnosis_;
  record.seconds = to_seconds(measured.time);
  record.instructions = measured.counters["cpu.instructions"];
  record.counters = measured.counters;
  record.whole_run_seconds = to_seconds(whole_run_.time);
  record.whole_run_instructions = whole_run_.counters["cpu.instructions"];
}

void Supervisor::run_until(Picoseconds limit) {
  // A thread caught within an instruction can look stuck once, so it takes two checks in a row.
  bool looked_stuck = false;
  // A check costs as much as the time between two, so a long run has ever fewer.
  Picoseconds next_check = 0;
  agenda_.run_until(0);
  while (!ended() && agenda_.now() < limit) {
    const Picoseconds busy_from = std::min(agenda_.next_due(), limit);
    const Picoseconds step_end =
        (busy_from / between_deadlock_checks + 1) * between_deadlock_checks;
    if (!run_while_busy(std::min(step_end, limit))) return;
    const bool is_quiet = agenda_.next_due() == never;
    std::optional<std::string> deadlock;
    if (looked_stuck || agenda_.now() >= next_check || is_quiet) {
      agenda_.settle();
      deadlock = hardware_->find_deadlock();
      next_check = agenda_.now() + agenda_.now() / 2;
    }
    if (deadlock && (looked_stuck || is_quiet)) {
      guest_failed("deadlock: " + *deadlock);
    } else if (is_quiet) {
      agenda_.run_until(limit);
    }
    looked_stuck = deadlock.has_value();
  }
}

// In steps that take the host a few hundredths of a second. They change no timing.
bool Supervisor::run_while_busy(Picoseconds end) {
  using Clock = std::chrono::steady_clock;
  constexpr std::chrono::milliseconds aim{20};
  while (agenda_.next_due() < end) {
    const Clock::time_point start = Clock::now();
    agenda_.serve_until(std::min(end, agenda_.next_due() + step_));
    if (ended()) return false;
    step_ =
        Clock::now() - start < aim ? std::min(2 * step_, between_deadlock_checks) : step_ / 2 + 1;
    probes_.pause.notify(*this);
  }
  if (agenda_.next_due() != never) agenda_.run_until(end);
  return true;
}

std::string Supervisor::whereabouts() const {
  agenda_.settle();
  return hardware_->whereabouts();
}

void Supervisor::end(const std::string& ending, int status, const std::string& diagnosis) {
  if (ended()) return;
  ending_ = ending;
  status_ = status;
  diagnosis_ = diagnosis;
  whole_run_ = so_far();
  if (open_regions_ > 0) close_region();
  agenda_.stop();
}

Supervisor::Span Supervisor::so_far() const {
  agenda_.settle();
  return {agenda_.now(), hardware_->counters()};
}

void Supervisor::begin_timing() {
  if (open_regions_++ > 0) return;
  region_start_ = so_far();
  if (!timed_) probes_.first_timed_region.notify(agenda_.now());
}

bool Supervisor::end_timing() {
  if (open_regions_ == 0) return false;
  if (--open_regions_ == 0) close_region();
  return true;
}

void Supervisor::close_region() {
  const Span now = so_far();
  if (!timed_) timed_ = Span{};
  timed_->time += now.time - region_start_.time;
  for (const auto& [name, value] : now.counters) {
    // A stall that was under way at the start counted as work then, so work can have shrunk.
    timed_->counters[name] += value - std::min(value, region_start_.counters[name]);
  }
}

}  // namespace oldiron
