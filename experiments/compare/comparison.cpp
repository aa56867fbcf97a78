#include "experiments/compare/comparison.hpp"

#include <algorithm>
#include <array>

#include "experiments/runs/task.hpp"

namespace oldiron::compare {
namespace {

// The emulator says where a guest crashed or deadlocked. Any other fault is in the guest's own
// words.
bool is_the_emulators(const std::string& diagnosis) {
  constexpr std::array openings{"processor ", "node ", "the front end", "deadlock",
                                "the sequential reference"};
  return std::ranges::any_of(openings,
                             [&](const char* text) { return diagnosis.starts_with(text); });
}

// A machine that is too small for the run shows no error in the engine.
bool ran_out_of_memory(const std::string& diagnosis) {
  return !diagnosis.starts_with("the sequential reference") &&
         (diagnosis.find("out of memory") != std::string::npos ||
          diagnosis.find("out of processor memory") != std::string::npos);
}

}  // namespace

Status status_of(const study::Point& point) {
  const Record& record = point.records.front();
  if (point.failure().empty()) return record.cut_off() ? Status::cut_off : Status::verified;
  if (ran_out_of_memory(record.diagnosis)) return Status::refused;
  const bool failed = record.finished() || record.ending == runs::Failure::lost ||
                      record.diagnosis.empty() || is_the_emulators(record.diagnosis);
  return failed ? Status::failed : Status::refused;
}

std::string_view name_of(Status status) {
  constexpr std::array names{"verified", "cut off", "refused", "failed"};
  return names[static_cast<std::size_t>(status)];
}

Losses Pair::losses() const {
  Losses losses;
  if (status_of(free) != Status::verified) return losses;
  const auto speedup = [](const study::Point& point) {
    return point.mean("speedup").value_or(study::Interval{}).high;
  };
  if (status_of(real) == Status::verified) losses.machine = speedup(free) - speedup(real);
  // An array's processors are not those that the sequential engine runs on.
  if (real.simulation.machine.least_processors > 1) return losses;
  double ideal = real.simulation.procs;
  if (const auto bound = free.mean("speedup_bound")) ideal = std::min(ideal, bound->high);
  losses.ideal = ideal;
  losses.protocol = ideal - speedup(free);
  return losses;
}

std::vector<Pair> Comparison::pairs(const study::Figure* figure) const {
  std::vector<Pair> found;
  for (std::size_t i = 0; i < outcome.points.size(); i += 2) {
    if (figure != nullptr && outcome.points[i].figure != figure->id) continue;
    found.push_back({outcome.points[i], outcome.points[i + 1]});
  }
  return found;
}

}  // namespace oldiron::compare
