#pragma once

// The windows of Nicol, Greenberg and Lubachevsky 1992, section 2, which both of their methods use.

#include <nx.h>
#include <oldiron.h>

#include <algorithm>
#include <vector>

#include "workloads/calls/guest/tally.hpp"

namespace oldiron::calls {

class Windows {
 public:
  explicit Windows(Shard& shard) : shard_(shard), drawn_(shard.links.size()) {}

  // Calls `simulate(s, t)` for each window [s, t), all within the timed region.
  template <class Simulate>
  void run(Tally& tally, Simulate simulate) {
    const Parameters& parameters = shard_.parameters;
    gsync();
    oldiron_begin_timing();
    Time next_refresh = parameters.start;
    for (Time s = parameters.start; s < parameters.end; ++number_) {
      if (s == next_refresh) {
        exchange_link_states(s);
        next_refresh += parameters.refresh;
      }
      const Time t = agree_on_end(s, std::min(next_refresh, parameters.end));
      oldiron_mark_gvt(s);
      simulate(s, t);
      s = t;
    }
    gsync();
    oldiron_end_timing();
    if (mynode() == 0) tally.counts["windows"] = number_;
  }

  std::uint32_t number() const { return number_; }

  // Calls `use` for each call that arrives before `t` on the link at this place, in their order.
  template <class Use>
  void take_calls(std::size_t place, Time t, Use use) {
    Link& link = shard_.links[place];
    std::vector<Call>& drawn = drawn_[place];
    while (link.upcoming.arrival < t) drawn.push_back(link.draw(shard_.parameters));
    auto call = drawn.begin();
    for (; call != drawn.end() && call->arrival < t; ++call) {
      oldiron_spin(shard_.parameters.work_clocks);
      use(*call);
    }
    drawn.erase(drawn.begin(), call);
  }

 private:
  void exchange_link_states(Time now) {
    oldiron_set_activity(OLDIRON_SYNCHRONIZE);
    shard_.record_states(now);
    work_.resize(shard_.states.size());
    gior(shard_.states.data(), static_cast<long>(shard_.states.size() / 4), work_.data());
  }

  // No call that arrives in a window may also complete in it.
  Time agree_on_end(Time s, Time t) {
    oldiron_set_activity(OLDIRON_WORK);
    for (std::size_t place = 0; place < drawn_.size(); ++place) {
      Link& link = shard_.links[place];
      for (const Call& call : drawn_[place]) t = std::min(t, call.completion);
      while (link.upcoming.arrival + shard_.parameters.least_duration < t) {
        t = std::min(t, drawn_[place].emplace_back(link.draw(shard_.parameters)).completion);
      }
    }
    auto width = static_cast<std::int32_t>(t - s);
    std::int32_t work = 0;
    gilow(&width, 1, &work);
    return s + width;
  }

  Shard& shard_;
  std::vector<std::vector<Call>> drawn_;  // by place: not yet in a window
  std::vector<std::uint8_t> work_;
  std::uint32_t number_ = 0;
};

// Sends notices to the node that has a link: as one message each, or through a local queue.
template <class Notice>
class Post {
 public:
  explicit Post(const Shard& shard) : shard_(shard), node_(mynode()) {}

  std::uint32_t sent = 0;

  void send(long type, LinkId link, const Notice& notice) {
    if (shard_.owners[link] == node_) {
      local_.push_back(notice);
    } else {
      csend(type, &notice, sizeof notice, shard_.owners[link], 0);
      ++sent;
    }
  }

  template <class Handle>
  void deliver_local(Handle handle) {
    for (const Notice& notice : local_) handle(notice);
    local_.clear();
  }

  static Notice receive(long selector) {
    Notice notice;
    crecv(selector, &notice, sizeof notice);
    return notice;
  }

 private:
  const Shard& shard_;
  long node_;
  std::vector<Notice> local_;
};

}  // namespace oldiron::calls
