#include "platforms/delta/network.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "platforms/delta/topology.hpp"

namespace oldiron::delta {

std::vector<CounterField<LinkCounters>> LinkCounters::fields() {
  using C = LinkCounters;
  return {
      {&C::packets, "packets", "packets", "carried; in the sum, once for each link"},
      {&C::bytes, "bytes", "B", "carried, with the headers"},
      {&C::busy_ns, "busy_ns", "ns", "held by a packet, moving or blocked"},
      {&C::wait_ns, "wait_ns", "ns", "that packets waited for the link"},
  };
}

Network::Network(const sc_core::sc_module_name& name, const std::vector<unsigned>& sides,
                 Config config, Timeline timeline)
    : sc_module(name),
      config_(config),
      timeline_(std::move(timeline)),
      topology_(std::make_unique<Topology>(sides)),
      links_(static_cast<unsigned>(topology_->links().size())),
      buffer_time_(from_seconds(config.buffer_bytes / config.bytes_per_second)),
      channels_(way_out(topology_->nodes())),
      random_(config.seed) {
  from_nodes.register_nb_transport_fw(this, &Network::inject);
  to_nodes.register_nb_transport_bw(this, &Network::node_has_room);
}

Network::~Network() = default;

tlm::tlm_sync_enum Network::inject(int node, PacketHeader& payload, tlm::tlm_phase& /*phase*/,
                                   sc_core::sc_time& delay) {
  if (spare_worms_.empty()) spare_worms_.push_back(&worms_.emplace_back());
  Worm& worm = *spare_worms_.back();
  spare_worms_.pop_back();
  const unsigned destination = payload.destination;
  worm.payload = &payload;
  worm.source = static_cast<unsigned>(node);
  worm.bytes = config_.header_bytes + payload.data_bytes;
  worm.duration = from_seconds(worm.bytes / config_.bytes_per_second);
  worm.channels.assign(1, way_out(worm.source));
  topology_->route(worm.source, destination, worm.channels);
  worm.channels.push_back(way_in(destination));
  worm.taken.clear();
  worm.released = 0;
  schedule(Step::Kind::ask, worm, simulated_now() + delay.value());
  wake_for_next_step();
  return tlm::TLM_ACCEPTED;
}

tlm::tlm_sync_enum Network::node_has_room(int node, PacketHeader& /*payload*/,
                                          tlm::tlm_phase& /*phase*/, sc_core::sc_time& delay) {
  release(way_in(static_cast<unsigned>(node)), simulated_now() + delay.value());
  wake_for_next_step();
  return tlm::TLM_COMPLETED;
}

void Network::run_due_steps() {
  Agenda& agenda = Agenda::current();
  while (!steps_.empty()) {
    const auto [time, serial, step] = steps_.first();
    if (time > agenda.now() && !agenda.skip_to({time, wake_.rank()})) break;
    steps_.pop();
    switch (step.kind) {
      case Step::Kind::ask: ask(*step.worm); break;
      case Step::Kind::take: take(*step.worm, time); break;
      case Step::Kind::arrive: arrive(*step.worm); break;
    }
  }
  wake_for_next_step();
}

void Network::ask(Worm& worm) {
  Channel& channel = channels_[worm.channels[worm.taken.size()]];
  worm.asked_at = simulated_now();
  if (channel.free_at != held) {
    take(worm, std::max(worm.asked_at, std::exchange(channel.free_at, held)));
    return;
  }
  worm.next_in_line = nullptr;
  (channel.first_waiting == nullptr ? channel.first_waiting : channel.last_waiting->next_in_line) =
      &worm;
  channel.last_waiting = &worm;
}

void Network::take(Worm& worm, Picoseconds time) {
  const std::size_t index = worm.taken.size();
  const bool at_destination = index + 1 == worm.channels.size();
  Channel& channel = channels_[worm.channels[index]];
  channel.waited += time - worm.asked_at;
  channel.bytes += worm.bytes;
  ++channel.packets;
  worm.taken.push_back(time);

  // Once the buffers between a channel and the head can hold the whole worm, nothing that the
  // head meets can keep the tail in that channel.
  while (worm.released < index &&
         (at_destination || (index - worm.released) * config_.buffer_bytes >= worm.bytes)) {
    const std::size_t behind = worm.released++;
    const Picoseconds left = tail_passes(worm, behind + 1);
    channels_[worm.channels[behind]].busy += left - worm.taken[behind];
    if (timeline_.has_listeners() && behind > 0) {
      const auto [from, to] = topology_->links()[worm.channels[behind]];
      timeline_.notify(timeline::LinkUse{worm.taken[behind], left, from, to});
    }
    release(worm.channels[behind], left);
    if (behind > 0) continue;
    tlm::tlm_phase phase = tlm::END_REQ;
    sc_core::sc_time delay = to_sc_time(left - simulated_now());
    from_nodes[static_cast<int>(worm.source)]->nb_transport_bw(*worm.payload, phase, delay);
  }

  if (at_destination) {
    schedule(Step::Kind::arrive, worm, time + worm.duration);
  } else if (index > 0) {
    schedule(Step::Kind::ask, worm, time + config_.hop_latency);
  } else {
    schedule(Step::Kind::ask, worm, time + (config_.jitter > 0 ? random_() % config_.jitter : 0));
  }
}

// Each buffer further on lets that many more bytes through before the head's delays are felt.
Picoseconds Network::tail_passes(const Worm& worm, std::size_t index) const {
  Picoseconds time = 0;
  for (Picoseconds rest = worm.duration; index < worm.taken.size(); ++index) {
    time = std::max(time, worm.taken[index] + rest);
    rest -= std::min(rest, buffer_time_);
  }
  return time;
}

void Network::arrive(Worm& worm) {
  PacketHeader& payload = *worm.payload;
  const unsigned channel = worm.channels.back();
  spare_worms_.push_back(&worm);
  tlm::tlm_phase phase = tlm::BEGIN_REQ;
  sc_core::sc_time delay;
  if (to_nodes[static_cast<int>(payload.destination)]->nb_transport_fw(payload, phase, delay) !=
      tlm::TLM_ACCEPTED) {
    release(channel, simulated_now() + delay.value());
  }
}

void Network::release(unsigned channel, Picoseconds time) {
  Channel& released = channels_[channel];
  if (Worm* next = released.first_waiting) {
    released.first_waiting = next->next_in_line;
    schedule(Step::Kind::take, *next, time);
  } else {
    released.free_at = time;
  }
}

void Network::schedule(Step::Kind kind, Worm& worm, Picoseconds time) {
  steps_.push(time, {&worm, kind}, time == simulated_now() + config_.hop_latency);
}

void Network::wake_for_next_step() {
  if (!steps_.empty()) wake_.set(steps_.first().time);
}

LinkCounters Network::counters_of(std::size_t link) const {
  const Channel& channel = channels_[link];
  return {channel.packets, channel.bytes, channel.busy / nanosecond, channel.waited / nanosecond};
}

LinkCounters Network::link(unsigned from, unsigned to) const {
  std::vector<unsigned> route;
  topology_->route(from, to, route);
  return counters_of(route.at(0));
}

void Network::add_counters_to(Counters& counters) const {
  add_counters(counters, "network", LinkCounters{});
  for (std::size_t link = 0; link < links_; ++link) {
    const auto [from, to] = topology_->links()[link];
    add_counters(counters, fmt::format("links.{}-{}", from, to), counters_of(link));
    add_counters(counters, "network", counters_of(link));
  }
}

}  // namespace oldiron::delta
