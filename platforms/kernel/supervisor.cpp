#include "platforms/kernel/supervisor.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/quantity.hpp"
#include "platforms/kernel/systemc.hpp"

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
                    hardware.whereabouts()));
  }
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
  sc_core::sc_start(sc_core::SC_ZERO_TIME);
  while (!ended() && simulated_now() < limit) {
    const Picoseconds asleep = sc_core::sc_time_to_pending_activity().value();
    const Picoseconds step = between_deadlock_checks + std::min(asleep, end_of_time);
    sc_core::sc_start(to_sc_time(std::min(step, limit - simulated_now())),
                      sc_core::SC_EXIT_ON_STARVATION);
    if (ended()) return;
    std::optional<std::string> deadlock;
    if (looked_stuck || simulated_now() >= next_check || !sc_core::sc_pending_activity()) {
      deadlock = hardware_->find_deadlock();
      next_check = simulated_now() + simulated_now() / 8;
    }
    if (deadlock && (looked_stuck || !sc_core::sc_pending_activity())) {
      guest_failed("deadlock: " + *deadlock);
    } else if (sc_core::sc_time_to_pending_activity().value() >= limit - simulated_now()) {
      if (simulated_now() < limit) sc_core::sc_start(to_sc_time(limit - simulated_now()));
      return;
    }
    looked_stuck = deadlock.has_value();
  }
}

void Supervisor::end(const std::string& ending, int status, const std::string& diagnosis) {
  if (ended()) return;
  ending_ = ending;
  status_ = status;
  diagnosis_ = diagnosis;
  whole_run_ = so_far();
  if (open_regions_ > 0) close_region();
  if (sc_core::sc_get_status() == sc_core::SC_RUNNING) sc_core::sc_pause();
}

Supervisor::Span Supervisor::so_far() const { return {simulated_now(), hardware_->counters()}; }

void Supervisor::begin_timing() {
  if (open_regions_++ > 0) return;
  region_start_ = so_far();
  if (!timed_) probes_.first_timed_region.notify(simulated_now());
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
