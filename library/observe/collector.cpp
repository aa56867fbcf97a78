#include "library/observe/collector.hpp"

#include <algorithm>
#include <utility>

namespace oldiron::observing {
namespace {

template <class Event>
bool is_over_by(const Event& event, Picoseconds time) {
  if constexpr (Clipped<Event>) {
    if (event.end > time) return false;
  }
  return event.time < time;
}

template <class Event>
std::uint64_t bytes_of(const Event& event) {
  if constexpr (std::same_as<Event, timeline::BusTransaction>) {
    return sizeof event + event.before.size() + event.after.size();
  }
  return sizeof event;
}

auto envelope_of(const timeline::Message& message) {
  return std::tuple(message.time, message.source, message.destination, message.bytes, message.type);
}

// Events of one time stay in their order.
template <class Event>
void sort_by_time(std::vector<Event>& events) {
  if (std::ranges::is_sorted(events, {}, &Event::time)) return;
  std::vector<std::pair<Picoseconds, std::size_t>> order;
  order.reserve(events.size());
  for (const Event& event : events) order.emplace_back(event.time, order.size());
  std::ranges::sort(order);
  std::vector<Event> sorted;
  sorted.reserve(events.size());
  for (const auto& [time, place] : order) sorted.push_back(std::move(events[place]));
  events = std::move(sorted);
}

}  // namespace

Collector::Collector(unsigned processors, Picoseconds from, Picoseconds until)
    : recording_{.from = from, .until = std::max(from, until)},
      first_activities_(processors, timeline::Activity::idle) {}

void Collector::add(const timeline::Event& event) {
  std::visit([this](const auto& one) { take(one); }, event);
}

template <class Event>
bool Collector::keep(const Event& event, std::vector<Event>& events) {
  if (event.time >= recording_.until || is_over_by(event, recording_.from)) return false;
  events.push_back(event);
  bytes_ += bytes_of(event);
  return true;
}

void Collector::take(const timeline::Activity& activity) {
  if (activity.time <= recording_.from) {
    first_activities_.at(activity.processor) = activity.kind;
  } else {
    keep(activity, recording_.activities);
  }
}

void Collector::take(const timeline::Message& message) {
  const Envelope envelope = envelope_of(message);
  if (message.end == end_of_time) {
    if (keep(message, recording_.messages)) {
      under_way_.emplace(envelope, recording_.messages.size() - 1);
    }
  } else if (const auto sent = under_way_.lower_bound(envelope);
             sent != under_way_.end() && sent->first == envelope) {
    recording_.messages[sent->second].end = message.end;
    under_way_.erase(sent);
  }
}

void Collector::begin_at(Picoseconds time) {
  recording_.from = std::min(time, recording_.until);
  for (const timeline::Activity& activity : std::exchange(recording_.activities, {})) {
    take(activity);
  }
  for_each_list(recording_, [&](auto& events) {
    std::erase_if(events, [&](const auto& event) { return is_over_by(event, time); });
  });
  take_stock();
}

void Collector::shrink_to(std::uint64_t most_bytes) {
  // Far enough that stragglers do not soon call for it again.
  constexpr double share = 0.8;
  while (bytes_ > most_bytes && recording_.until > recording_.from) {
    recording_.keep_share(share);
    take_stock();
  }
}

void Collector::take_stock() {
  bytes_ = 0;
  for_each_list(recording_, [&](const auto& events) {
    for (const auto& event : events) bytes_ += bytes_of(event);
  });
  under_way_.clear();
  for (std::size_t place = 0; place < recording_.messages.size(); ++place) {
    const timeline::Message& message = recording_.messages[place];
    if (message.end == end_of_time) under_way_.emplace(envelope_of(message), place);
  }
}

// Time in interrupts is placed where it was counted, which may be within another pause.
void Collector::separate_pauses() {
  std::vector<Picoseconds> resumed(first_activities_.size());
  for (timeline::Pause& pause : recording_.pauses) {
    pause.time = std::max(pause.time, resumed.at(pause.processor));
    resumed[pause.processor] = std::max(pause.time, pause.end);
  }
  std::erase_if(recording_.pauses, [](const auto& pause) { return pause.time >= pause.end; });
  sort_by_time(recording_.pauses);
}

Recording Collector::finish(Picoseconds end_of_run) && {
  std::vector<timeline::Activity> first;
  first.reserve(first_activities_.size());
  for (unsigned processor = 0; processor < first_activities_.size(); ++processor) {
    first.push_back({recording_.from, processor, first_activities_[processor]});
  }
  recording_.activities.insert(recording_.activities.begin(), first.begin(), first.end());
  for (timeline::Message& message : recording_.messages) {
    message.end = std::min(message.end, end_of_run + 1);
  }
  for_each_list(recording_, [&]<class Event>(std::vector<Event>& events) {
    for (Event& event : events) event.time = std::max(event.time, recording_.from);
    sort_by_time(events);
  });
  separate_pauses();
  recording_.cut_short = recording_.cut_short && recording_.until < end_of_run;
  recording_.end_at(end_of_run);
  return std::move(recording_);
}

}  // namespace oldiron::observing
