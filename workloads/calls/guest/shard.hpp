#pragma once

// One node's share of a circuit-switched network, with the rules of ALBA-K routing (Nicol,
// Greenberg and Lubachevsky 1992, section 1). The host uses the same types for the warm start.

#include <algorithm>
#include <cstdint>
#include <functional>
#include <optional>
#include <vector>

#include "workloads/calls/guest/traffic.hpp"

namespace oldiron::calls {

using LinkId = std::uint16_t;
constexpr LinkId no_link = UINT16_MAX;

// These two go to the guest as they are, so their layout must be the same there.
struct Parameters {
  Time start = 0;  // a multiple of `refresh`
  Time end = 0;
  Time refresh = 0;
  Time least_duration = 0;
  std::uint32_t centres = 0;
  std::uint32_t states = 0;  // ALBA's K; with 0 there is no alternate routing
  std::uint32_t work_clocks = 0;
  std::uint32_t quantum = 0;  // of a window, with 24 bits of fraction
  std::uint32_t eager_answers = 0;
  std::uint32_t counted_announcements = 0;
};
static_assert(sizeof(Parameters) == 56);

struct LinkFacts {
  Call upcoming;
  Time mean_gap = 0;
  std::uint32_t key = 0;
  std::int32_t trunks = 0;
  std::int32_t threshold_step = 0;
  std::uint32_t id = 0;
  std::uint32_t from = 0;
  std::uint32_t to = 0;
};
static_assert(sizeof(LinkFacts) == 56);

struct LinkCounts {
  std::uint32_t direct = 0;
  std::uint32_t rerouted = 0;
  std::uint32_t blocked = 0;
  std::uint32_t via_carried = 0;
  std::uint32_t in_use = 0;
};

struct Vias {
  LinkId first;  // the lower
  LinkId second;
};

struct Link : LinkFacts {
  std::vector<Time> completions;  // of the calls that hold a trunk: a heap
  LinkCounts counts;
  std::vector<Vias> candidates;
  std::uint32_t candidates_from = 0;  // which state table

  std::int32_t in_use() const { return static_cast<std::int32_t>(completions.size()); }
  bool takes_direct(std::int32_t busy) const { return busy < trunks; }
  // The last threshold keeps trunks back for direct calls.
  bool takes_via(std::int32_t busy) const { return busy < trunks - threshold_step; }

  // The number of thresholds that are reached.
  std::uint8_t state(std::uint32_t states) const {
    std::uint8_t reached = 0;
    for (std::int32_t below = 1; below <= static_cast<std::int32_t>(states); ++below) {
      if (in_use() >= trunks - below * threshold_step) ++reached;
    }
    return reached;
  }

  void take_trunk(Time completion) {
    completions.push_back(completion);
    std::ranges::push_heap(completions, std::greater());
  }
  bool has_departure_before(Time time) const {
    return !completions.empty() && completions.front() < time;
  }
  Time depart() {
    std::ranges::pop_heap(completions, std::greater());
    const Time time = completions.back();
    completions.pop_back();
    return time;
  }
  void depart_before(Time time) {
    while (has_departure_before(time)) depart();
  }

  Call draw(const Parameters& parameters) {
    const Call call = upcoming;
    upcoming = next_call(call, key, mean_gap, parameters.least_duration);
    return call;
  }
};

struct Shard {
  Parameters parameters;
  std::vector<LinkId> link_between;   // by from * centres + to
  std::vector<std::uint16_t> owners;  // by link
  std::vector<LinkId> places;         // by link: where its owner has it in `links`
  std::vector<Link> links;
  std::vector<std::uint8_t> states;  // by link, as they were at the last refresh
  std::uint32_t refreshes = 0;

  // Enters this shard's links in a cleared table, whose length suits a reduction by words.
  void record_states(Time now) {
    ++refreshes;
    states.assign((owners.size() + 3) / 4 * 4, 0);
    for (Link& link : links) {
      link.depart_before(now);
      states[link.id] = link.state(parameters.states);
    }
  }

  // One of the least busy two-link routes, by the table.
  std::optional<Vias> choose_vias(Link& link, std::uint32_t draw) const {
    if (link.candidates_from != refreshes) list_candidates(link);
    if (link.candidates.empty()) return std::nullopt;
    return link.candidates[std::uint64_t{draw} * link.candidates.size() >> 32U];
  }

 private:
  void list_candidates(Link& link) const {
    link.candidates_from = refreshes;
    link.candidates.clear();
    if (parameters.states == 0) return;
    std::uint32_t least = parameters.states - 1;
    const LinkId* out = &link_between[link.from * parameters.centres];
    const LinkId* back = &link_between[link.to * parameters.centres];
    for (const LinkId* end = out + parameters.centres; out != end; ++out, ++back) {
      if (*out == no_link || *back == no_link) continue;
      const std::uint32_t state = std::max(states[*out], states[*back]);
      if (state > least) continue;
      if (state < least) link.candidates.clear();
      least = state;
      link.candidates.push_back({std::min(*out, *back), std::max(*out, *back)});
    }
  }
};

}  // namespace oldiron::calls
