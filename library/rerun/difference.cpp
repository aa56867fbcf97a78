#include "library/rerun/difference.hpp"

#include <fmt/format.h>

#include "base/text.hpp"
#include "include/oldiron/rerun.hpp"

namespace oldiron::runs {
namespace {

using Facts = std::map<std::string, Value>;

std::string first_difference(const Facts& before, const Facts& now) {
  for (const auto& [name, value] : before) {
    const auto found = now.find(name);
    if (found != now.end() && found->second == value) continue;
    return fmt::format("{} was {}, and is {}", name, to_text(value),
                       found == now.end() ? "missing" : to_text(found->second));
  }
  return "";
}

Facts times_of(const Record& record) {
  return {{"seconds", record.seconds}, {"whole_run.seconds", record.whole_run_seconds}};
}

Facts counters_of(const Record& record) {
  Facts facts;
  for (const auto& [name, count] : record.counters) facts[name] = std::to_string(count);
  return facts;
}

Facts ending_of(const Record& record) {
  return {{"ending", record.ending}, {"exit_status", std::int64_t{record.exit_status}}};
}

// What the guest said, which may or may not depend on timing.
Facts reports_of(const Record& record) {
  Facts facts;
  if (!record.simulation) return facts;
  for (const auto& [name, value] : record.simulation->result) facts["the result " + name] = value;
  if (record.output.empty()) return facts;
  // As a stored record has it, which holds only UTF-8.
  const std::string output = record_from_json(to_json({.output = record.output})).output;
  std::size_t number = 0;
  for (const std::string& line : split(output, '\n')) {
    facts[fmt::format("the text of output line {}", ++number)] = "'" + line + "'";
  }
  return facts;
}

// What no timing can change.
Facts certain_results_of(const Record& record) {
  Facts facts;
  if (record.origin.command == "replay" || record.program == "replay") {
    for (const char* name : {"cache.reads", "cache.writes", "messages.sent", "messages.bytes"}) {
      if (record.counters.contains(name)) facts[name] = std::to_string(record.counters.at(name));
    }
  }
  if (!record.simulation || record.simulation->engine.empty()) return facts;
  for (const auto& [name, value] : record.simulation->result) {
    if (name == "events" || name == "digest") facts["the result " + name] = value;
  }
  if (record.simulation->verified) facts["verified"] = "true";
  return facts;
}

// A sequential engine is its own witness, so its rates are known by their names.
bool is_rate(const std::string& name) {
  return name.ends_with("_per_minute") || name.ends_with("_per_second");
}

std::string version_of(const Record& record) {
  return record.version.empty() ? "0.1.0" : record.version;
}

}  // namespace

std::string timing_change(const Record& before, const Record& now) {
  if (before.whole_run_seconds == 0 && now.whole_run_seconds == 0 && now.seconds == 0) return "";
  if (before.version != now.version) {
    return fmt::format(
        "the timing model has changed between oldiron {}, which made the record, and {}",
        version_of(before), version_of(now));
  }
  if (before.guest_compiler == now.guest_compiler) return "";
  return fmt::format("the guest compiler has changed from '{}' to '{}'", before.guest_compiler,
                     now.guest_compiler);
}

std::string timing_difference(const Record& before, const Record& now) {
  const std::string found = first_difference(times_of(before), times_of(now));
  return found.empty() ? first_difference(counters_of(before), counters_of(now)) : found;
}

std::string result_difference(const Record& before, const Record& now,
                              const std::function<Record()>& witness) {
  std::string found = first_difference(ending_of(before), ending_of(now));
  if (found.empty()) found = first_difference(certain_results_of(before), certain_results_of(now));
  Facts reported = reports_of(before);
  Facts again = reports_of(now);
  if (!found.empty() || first_difference(reported, again).empty()) return found;
  Facts witnessed = reports_of(witness());
  const bool has_engine = now.simulation && !now.simulation->engine.empty();
  std::erase_if(reported, [&](const auto& fact) {
    const std::string& name = fact.first;
    if (!again.contains(name)) return has_engine || witnessed.contains(name);
    return !witnessed.contains(name) || witnessed[name] != again[name] || is_rate(name);
  });
  return first_difference(reported, again);
}

}  // namespace oldiron::runs

namespace oldiron {

std::string difference(const Record& before, const Record& now) {
  for (const auto facts_of : {runs::ending_of, runs::times_of, runs::reports_of,
                              runs::certain_results_of, runs::counters_of}) {
    std::string found = runs::first_difference(facts_of(before), facts_of(now));
    if (!found.empty()) return found;
  }
  return "";
}

}  // namespace oldiron
