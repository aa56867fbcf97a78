#include "workloads/logic/host/log_reducer.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstring>

namespace oldiron::logic {
namespace {

constexpr Time never = UINT32_MAX;

Entry entry_at(const char* bytes) {
  Entry entry{};
  std::memcpy(&entry, bytes, sizeof entry);
  return entry;
}

}  // namespace

LogReducer::LogReducer(const Circuit& circuit, Listener listener)
    : listener_(std::move(listener)),
      withdrawn_from_(circuit.nodes.size(), never),
      digest_(circuit.nodes.size()) {
  for (const Node& node : circuit.nodes) values_.push_back(node.output);
}

inline void LogReducer::take(Entry entry) {
  if (entry.node < values_.size() && time_of(entry.event) >= final_before_) {
    open_.push_back(entry);
  } else {
    take_mark(entry);
  }
}

std::string_view LogReducer::take(std::string_view bytes) {
  if (!split_entry_.empty()) {
    const std::string_view rest = bytes.substr(0, sizeof(Entry) - split_entry_.size());
    split_entry_ += rest;
    bytes.remove_prefix(rest.size());
    if (split_entry_.size() < sizeof(Entry)) return {};
    take(entry_at(split_entry_.data()));
    split_entry_.clear();
  }
  while (state_ == State::running && bytes.size() >= sizeof(Entry)) {
    take(entry_at(bytes.data()));
    bytes.remove_prefix(sizeof(Entry));
  }
  if (state_ == State::running) split_entry_ = bytes;
  return state_ == State::ended ? bytes : std::string_view();
}

void LogReducer::take_mark(Entry mark) {
  if (mark.node == Entry::final_before) {
    final_before_ = std::max(final_before_, mark.event);
    // A commit goes over all open entries, so it waits until at least half of them are new.
    if (open_.size() >= 2 * left_open_) commit();
  } else if (mark.node == Entry::end) {
    final_before_ = never;
    commit();
    state_ = State::ended;
  } else if (mark.node == Entry::overflow && mark.event < values_.size()) {
    overflowed_node_ = mark.event;
    state_ = State::overflowed;
  } else {
    breach_ = mark.node < values_.size()
                  ? fmt::format("node {} changes at {}, after all before {} was final", mark.node,
                                time_of(mark.event), final_before_)
                  : fmt::format("the entry ({}, {}) names no node", mark.node, mark.event);
    state_ = State::broken;
  }
}

// Backwards, an entry stands if it is earlier than all that its node has logged since. One that
// does not is given the time `never`.
void LogReducer::withdraw() {
  for (auto entry = open_.rbegin(); entry != open_.rend(); ++entry) {
    Time& from = withdrawn_from_[entry->node];
    const Time time = time_of(entry->event);
    entry->event = time < from ? entry->event : never;
    from = std::min(from, time);
  }
}

void LogReducer::commit() {
  withdraw();
  left_open_ = 0;
  changes_.clear();
  for (const Entry entry : open_) {
    withdrawn_from_[entry.node] = never;
    if (entry.event == never) continue;
    if (time_of(entry.event) >= final_before_) {
      open_[left_open_++] = entry;
    } else if (value_of(entry.event) != (values_[entry.node] != 0)) {
      values_[entry.node] = value_of(entry.event);
      digest_.add(entry.node, entry.event);
      if (listener_) changes_.push_back(entry);
    }
  }
  open_.resize(left_open_);
  if (listener_) listener_(changes_);
}

}  // namespace oldiron::logic
