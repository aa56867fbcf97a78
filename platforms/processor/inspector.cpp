#include "platforms/processor/inspector.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "platforms/processor/spin_search.hpp"

namespace oldiron::os {
namespace {

constexpr std::size_t most_places_named = 8;

cpu::Registers registers_of(const Thread& thread, const Processors& processors) {
  return processors[thread.processor.value_or(0)]->registers_of(thread);
}

std::string describe(Process& process, const Processors& processors, std::string_view active_verb) {
  struct Group {
    std::string_view verb;
    std::string place;
    std::set<unsigned> processors;
  };
  std::vector<Group> groups;
  std::size_t left = process.scheduler.threads().size();
  for (const Thread& thread : process.scheduler.threads()) {
    const std::string_view verb = thread.state == Thread::State::blocked ? "wait" : active_verb;
    std::string place = process.describe_place(registers_of(thread, processors));
    auto group = std::ranges::find_if(
        groups, [&](const Group& other) { return other.verb == verb && other.place == place; });
    if (group == groups.end()) {
      if (groups.size() == most_places_named) break;
      group = groups.insert(group, {verb, std::move(place), {}});
    }
    group->processors.insert(thread.processor.value_or(0));
    --left;
  }
  std::vector<std::string> parts;
  for (const Group& group : groups) {
    const bool one = group.processors.size() == 1;
    parts.push_back(fmt::format("processor{} {} {}{} {}", one ? "" : "s",
                                fmt::join(group.processors, ", "), group.verb, one ? "s" : "",
                                group.place));
  }
  if (left > 0) parts.push_back(fmt::format("and {} more threads", left));
  return fmt::format("{}", fmt::join(parts, "; "));
}

// A byte that changes only for a moment, such as a lock around a poll, can still free its reader.
bool one_can_free_another(const std::vector<Spin>& spins) {
  for (const Spin& writer : spins) {
    for (const Spin& reader : spins) {
      const auto is_read = [&](Address address) { return reader.read.contains(address); };
      if (&writer != &reader && std::ranges::any_of(writer.changed, is_read)) return true;
    }
  }
  return false;
}

}  // namespace

std::string whereabouts(Process& process, const Processors& processors) {
  return describe(process, processors, "run");
}

bool is_stuck(Process& process, const Processors& processors) {
  std::vector<Spin> spins;
  bool anyone_waits = false;
  for (const Thread& thread : process.scheduler.threads()) {
    if (thread.state == Thread::State::blocked) {
      if (thread.wait.deadline) return false;
      anyone_waits = true;
      continue;
    }
    std::optional<Spin> spin = find_spin(process, registers_of(thread, processors));
    if (!spin || thread.signals.due()) return false;
    // A loop that looks at nothing is a runaway: it waits for nobody.
    anyone_waits |= spin->polls;
    spins.push_back(std::move(*spin));
  }
  return anyone_waits && !one_can_free_another(spins);
}

std::optional<std::string> find_deadlock(Process& process, const Processors& processors) {
  if (!is_stuck(process, processors)) return std::nullopt;
  return describe(process, processors, "spin");
}

}  // namespace oldiron::os
