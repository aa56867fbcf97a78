#include "platforms/butterfly/switch.hpp"

#include <algorithm>
#include <bit>

namespace oldiron::butterfly {

std::vector<CounterField<SwitchCounters>> SwitchCounters::fields() {
  using C = SwitchCounters;
  return {
      {&C::requests, "requests", "references", "to another node's memory"},
      {&C::retries, "retries", "attempts", "turned back at a link that was taken"},
      {&C::blocked_ns, "blocked_ns", "ns", "that requests waited for a path"},
  };
}

Switch::Switch(const sc_core::sc_module_name& name, unsigned node_count, Config config)
    : sc_module(name),
      config_(config),
      stages_(std::max(1U, static_cast<unsigned>(std::bit_width(node_count - 1) + 1) / 2)),
      links_(std::size_t{stages_} << 2 * stages_),
      random_(config.seed) {
  nodes.register_b_transport(this, &Switch::request);
}

// Each stage replaces one more base-4 digit of the source by the destination's.
Picoseconds& Switch::free_at(unsigned stage, unsigned from, unsigned to) {
  const unsigned settled = (4U << 2 * stage) - 1;
  return links_[stage << 2 * stages_ | (to & settled) | (from & ~settled)];
}

// All paths are equally long, so a request can be judged at the time at which it would arrive.
void Switch::request(int from, RemoteReference& reference, sc_core::sc_time& delay) {
  const unsigned to = reference.home;
  const Picoseconds one_way = config_.message_time + stages_ * config_.stage_time;
  wait(delay + to_sc_time(one_way + up_to(config_.jitter)));
  const Picoseconds first_try = simulated_now();
  const auto link = [&](unsigned stage) -> Picoseconds& {
    return free_at(stage, static_cast<unsigned>(from), to);
  };
  Picoseconds now = first_try;
  for (unsigned stage = 0; stage < stages_;) {
    if (link(stage) <= now) {
      ++stage;
      continue;
    }
    ++counters_.retries;
    wait(to_sc_time(link(stage) - now + up_to(config_.retry_time)));
    now = simulated_now();
    stage = 0;
  }
  for (unsigned stage = 0; stage < stages_; ++stage) link(stage) = now + config_.message_time;
  ++counters_.requests;
  counters_.blocked_ns += (now - first_try) / nanosecond;
  reference.queued += now - first_try;
  delay = sc_core::SC_ZERO_TIME;
  modules[static_cast<int>(to)]->b_transport(reference, delay);
  delay += to_sc_time(one_way);
}

}  // namespace oldiron::butterfly
