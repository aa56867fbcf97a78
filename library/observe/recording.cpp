#include "library/observe/recording.hpp"

#include <algorithm>

namespace oldiron::observing {

void Recording::end_at(Picoseconds time) {
  until = std::clamp(time, from, until);
  for_each_list(*this, [&]<class Event>(std::vector<Event>& events) {
    std::erase_if(events, [&](const Event& event) { return event.time >= until; });
    if constexpr (Clipped<Event>) {
      for (Event& event : events) event.end = std::min(event.end, until);
    }
  });
}

void Recording::keep_share(double share) {
  std::vector<Picoseconds> times;
  for_each_list(*this, [&](const auto& events) {
    for (const auto& event : events) times.push_back(event.time);
  });
  const auto first_lost =
      times.begin() + static_cast<std::ptrdiff_t>(share * static_cast<double>(times.size()));
  std::ranges::nth_element(times, first_lost);
  end_at(first_lost == times.end() ? from : *first_lost);
  cut_short = true;
}

}  // namespace oldiron::observing
