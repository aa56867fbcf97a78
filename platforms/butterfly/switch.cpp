#include "platforms/butterfly/switch.hpp"

#include <algorithm>
#include <bit>

namespace oldiron::butterfly {
namespace {

// So many that chance alone hardly ever uses them up, even with all 128 nodes at one module.
constexpr unsigned most_attempts = 1024;

}  // namespace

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

// SplitMix64 (Steele, Lea and Flood 2014). A hot spot draws many times for each reference.
Picoseconds Switch::up_to(Picoseconds most) {
  __extension__ using Wide = unsigned __int128;
  if (most == 0) return 0;
  std::uint64_t bits = random_ += 0x9e3779b97f4a7c15U;
  bits = (bits ^ bits >> 30U) * 0xbf58476d1ce4e5b9U;
  bits = (bits ^ bits >> 27U) * 0x94d049bb133111ebU;
  return static_cast<Picoseconds>(Wide{bits ^ bits >> 31U} * (most + 1) >> 64U);
}

// Each stage replaces one more base-4 digit of the source by the destination's.
Switch::Link& Switch::link(unsigned stage, unsigned from, unsigned to) {
  const unsigned settled = (4U << 2 * stage) - 1;
  return links_[stage << 2 * stages_ | (to & settled) | (from & ~settled)];
}

Switch::Link* Switch::first_taken(unsigned from, unsigned to) {
  for (unsigned stage = 0; stage < stages_; ++stage) {
    if (Link& next = link(stage, from, to); next.free_at > simulated_now()) return &next;
  }
  return nullptr;
}

// All paths are equally long, so a request can be judged at the time at which it would arrive.
void Switch::request(int node, RemoteReference& reference, sc_core::sc_time& delay) {
  const auto from = static_cast<unsigned>(node);
  const unsigned to = reference.home;
  const Picoseconds one_way = config_.message_time + stages_ * config_.stage_time;
  // Without a random pause, those that are turned back would come in the same order for ever.
  Request request{.task = Task::running(),
                  .attempts_left = config_.retry_time == 0 ? 1 : most_attempts};
  const Picoseconds first_try = simulated_now() + delay.value() + one_way + up_to(config_.jitter);
  request.task.wait_until(first_try);
  while (Link* taken = first_taken(from, to)) {
    turn_back(request, *taken);
    if (request.attempts_left == 0) break;
    wait_to_retry(request, *taken);
  }
  Picoseconds start = simulated_now();
  for (unsigned stage = 0; stage < stages_; ++stage)
    start = std::max(start, link(stage, from, to).free_at);
  for (unsigned stage = 0; stage < stages_; ++stage)
    take(link(stage, from, to), start + config_.message_time);
  if (start > simulated_now()) request.task.wait_until(start);
  ++counters_.requests;
  counters_.blocked_ns += (start - first_try) / nanosecond;
  reference.queued += start - first_try;
  delay = sc_core::sc_time();
  modules[static_cast<int>(to)]->b_transport(reference, delay);
  delay += to_sc_time(one_way);
}

void Switch::turn_back(Request& request, const Link& taken) {
  ++counters_.retries;
  --request.attempts_left;
  request.next_attempt = taken.free_at + up_to(config_.retry_time);
}

void Switch::wait_to_retry(Request& request, Link& taken) {
  taken.turned_back.push_back(&request);
  call_next(taken);
  request.task.sleep();
  std::erase(taken.turned_back, &request);
  taken.next = nullptr;
  call_next(taken);
}

// Those that would try again while it is taken are turned back at once, but for their last attempt.
void Switch::take(Link& link, Picoseconds until) {
  link.free_at = until;
  if (link.turned_back.empty()) return;
  for (Request* request : link.turned_back) {
    if (request->next_attempt < until && request->attempts_left > 1) turn_back(*request, link);
  }
  call_next(link);
}

void Switch::call_next(Link& link) {
  if (link.turned_back.empty()) return;
  if (link.next != nullptr) link.next->task.cancel_wakeup();
  link.next = *std::ranges::min_element(link.turned_back, {}, &Request::next_attempt);
  link.next->task.wake_at(link.next->next_attempt);
}

}  // namespace oldiron::butterfly
