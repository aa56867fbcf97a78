#include "platforms/symmetry/bus.hpp"

#include <algorithm>

#include "platforms/symmetry/device_port.hpp"

namespace oldiron::symmetry {

using cache::Transaction;

std::vector<CounterField<BusCounters>> BusCounters::fields() {
  using C = BusCounters;
  return {
      {&C::reads, "reads", "transactions", "lines read"},
      {&C::read_invalidates, "read_invalidates", "transactions", "lines read in order to write"},
      {&C::invalidates, "invalidates", "transactions", "shared lines claimed without data"},
      {&C::updates, "updates", "transactions", "words sent to other caches"},
      {&C::write_throughs, "write_throughs", "transactions", "words written to memory"},
      {&C::write_backs, "write_backs", "transactions", "evicted lines written to memory"},
      {&C::address_cycles, "address_cycles", "bus cycles", "cycles that carried a request"},
      {&C::data_cycles, "data_cycles", "bus cycles", "cycles that carried data"},
      {&C::bytes, "bytes", "B", "data carried"},
      {&C::busy_ns, "busy_ns", "ns", "time in address and data cycles"},
      {&C::queued_cycles, "queued_cycles", "bus cycles", "waiting of all requests and responses"},
  };
}

Bus::Bus(const sc_core::sc_module_name& name, Config config, Timeline timeline)
    : sc_module(name),
      snoop_filter(config.line_bytes),
      config_(config),
      timeline_(std::move(timeline)),
      writes_done_(config.outstanding_writes, 0) {
  devices_ = std::make_unique<DevicePort>(
      config.line_bytes,
      [this](unsigned device, BusPayload& payload, Picoseconds delay) {
        enqueue(static_cast<unsigned>(snooping_caches_.size()) + device, payload, delay);
      },
      [this](unsigned device) { return masters[static_cast<int>(device)]; });
  caches.register_nb_transport_fw(this, &Bus::hear_cache);
  masters.register_nb_transport_fw(this, &Bus::hear_device);
  masters.register_b_transport(this, &Bus::serve_device);
}

Bus::~Bus() = default;

void Bus::end_of_elaboration() {
  snooping_devices_ = snoopers.get_base_port().size();
  if (masters.get_base_port().size() > 0 || snooping_devices_ > 0)
    Agenda::current().share_with_systemc();
  for (unsigned i = 0; i < cache_snoopers.size(); ++i) {
    snooping_caches_.push_back(cache_snoopers[static_cast<int>(i)]);
  }
}

BusCounters Bus::counters() const {
  BusCounters counters = counters_;
  counters.busy_ns = (counters.address_cycles + counters.data_cycles) * config_.cycle / nanosecond;
  return counters;
}

tlm::tlm_sync_enum Bus::hear_cache(int cache, BusPayload& payload, tlm::tlm_phase& /*phase*/,
                                   sc_core::sc_time& delay) {
  enqueue(static_cast<unsigned>(cache), payload, delay.value());
  return tlm::TLM_ACCEPTED;
}

tlm::tlm_sync_enum Bus::hear_device(int device, tlm::tlm_generic_payload& payload,
                                    tlm::tlm_phase& phase, sc_core::sc_time& delay) {
  return devices_->nb_transport(static_cast<unsigned>(device), payload, phase, delay);
}

void Bus::serve_device(int device, tlm::tlm_generic_payload& payload, sc_core::sc_time& delay) {
  devices_->b_transport(static_cast<unsigned>(device), payload, delay);
}

void Bus::enqueue(unsigned master, BusPayload& payload, Picoseconds delay) {
  payload.extension.snooped = {};
  payload.extension.queued = 0;
  const Cycle ready = cycles_covering(simulated_now() + delay) + config_.arbitration_cycles;
  requests_.push_back({&payload, master, ready});
  wake_at(ready);
}

// Runs on a clock edge at which the bus is free. Requests and responses take turns, which keeps
// the pipeline full: a line then costs one address cycle and its data cycles.
void Bus::arbitrate() {
  const Cycle now = simulated_now() / config_.cycle;
  if (now >= free_at_) {
    const bool response_due = !responses_.empty() && responses_.front().ready <= now;
    const auto request = response_due && !last_was_response_ ? requests_.end() : next_in_turn(now);
    if (request != requests_.end()) {
      const Waiting granted = *request;
      requests_.erase(request);
      if (!timeline_.has_listeners()) {
        address_phase(granted, now);
      } else {
        traced_address_phase(granted, now);
      }
    } else if (response_due) {
      respond(now);
    }
  }
  Cycle next = responses_.empty() ? never : responses_.front().ready;
  for (const Waiting& waiting : requests_) next = std::min(next, earliest_start(waiting));
  if (next != never) wake_at(std::max(next, now + 1));
}

Bus::Cycle Bus::earliest_start(const Waiting& waiting) const {
  switch (waiting.payload->extension.transaction) {
    case Transaction::update:
    case Transaction::invalidate: return waiting.ready;
    case Transaction::write_through:
    case Transaction::write_back: return std::max(waiting.ready, writes_done_.front());
    default: return responses_.size() < config_.outstanding_reads ? waiting.ready : never;
  }
}

// Round robin among the masters, each of which offers its oldest request.
Bus::Queue::iterator Bus::next_in_turn(Cycle now) {
  auto chosen = requests_.end();
  const auto turn = [&](const Waiting& waiting) { return waiting.master - last_master_ - 1; };
  for (auto offer = requests_.begin(); offer != requests_.end(); ++offer) {
    if (earliest_start(*offer) > now) continue;
    if (chosen != requests_.end() && turn(*chosen) <= turn(*offer)) continue;
    if (std::ranges::find(requests_.begin(), offer, offer->master, &Waiting::master) == offer) {
      chosen = offer;
    }
  }
  return chosen;
}

void Bus::address_phase(const Waiting& granted, Cycle now) {
  last_master_ = granted.master;
  last_was_response_ = false;
  free_at_ = now + 1;
  ++counters_.address_cycles;
  count_queueing(granted, now);
  const Transaction transaction = granted.payload->extension.transaction;
  if (transaction == Transaction::write_back) {
    ++counters_.write_backs;
    write_to_memory(granted);
    tell(granted, tlm::END_REQ, 0);
    return;
  }
  snoop(granted);
  tell(granted, tlm::END_REQ, 0);
  if (transaction == Transaction::read || transaction == Transaction::read_invalidate) {
    ++(transaction == Transaction::read ? counters_.reads : counters_.read_invalidates);
    // Answers come in order, so a cache that supplies a line uses the slot that memory would have.
    responses_.push_back(granted);
    responses_.back().ready = free_at_ + memory_cycles(granted);
    return;
  }
  if (transaction == Transaction::update) {
    ++counters_.updates;
    free_at_ += move_data(granted);
  } else if (transaction == Transaction::write_through) {
    ++counters_.write_throughs;
    write_to_memory(granted);
  } else {
    ++counters_.invalidates;
  }
  tell(granted, tlm::BEGIN_RESP, free_at_ - now);
}

void Bus::traced_address_phase(const Waiting& granted, Cycle now) {
  const cache::Address address = granted.payload->get_address();
  timeline::BusTransaction traced{
      .time = now * config_.cycle,
      .asked = (granted.ready - config_.arbitration_cycles) * config_.cycle,
      .master = granted.master,
      .address = static_cast<std::uint32_t>(address),
      .kind = static_cast<std::uint8_t>(granted.payload->extension.transaction),
      .before = states_of(address)};
  address_phase(granted, now);
  traced.supplied_by_cache = granted.payload->extension.snooped.supplied;
  traced.after = states_of(address);
  timeline_.notify(std::move(traced));
}

std::string Bus::states_of(cache::Address address) const {
  std::string letters;
  for (const auto& state : line_states) letters += "ISEMO"[static_cast<int>(state(address))];
  return letters;
}

void Bus::write_to_memory(const Waiting& granted) {
  free_at_ += move_data(granted);
  writes_done_.pop_front();
  writes_done_.push_back(free_at_ + memory_cycles(granted));
}

void Bus::snoop(const Waiting& granted) {
  sc_core::sc_time no_delay;
  for (std::uint32_t rest = snoop_filter.holders(granted.payload->get_address()); rest != 0;
       rest &= rest - 1) {
    const auto cache = static_cast<unsigned>(std::countr_zero(rest));
    if (cache != granted.master) snooping_caches_[cache]->b_transport(*granted.payload, no_delay);
  }
  std::size_t master = snooping_caches_.size();
  for (int i = 0; i < snooping_devices_; ++i) {
    if (master++ != granted.master) snoopers[i]->b_transport(*granted.payload, no_delay);
  }
}

Bus::Cycle Bus::memory_cycles(const Waiting& granted) {
  sc_core::sc_time latency;
  memory->b_transport(*granted.payload, latency);
  return cycles_covering(latency.value());
}

void Bus::respond(Cycle now) {
  const Waiting answered = responses_.front();
  responses_.pop_front();
  last_was_response_ = true;
  count_queueing(answered, now);
  free_at_ = now + move_data(answered);
  tell(answered, tlm::BEGIN_RESP, free_at_ - now);
}

Bus::Cycle Bus::move_data(const Waiting& waiting) {
  const unsigned bytes = waiting.payload->get_data_length();
  const Cycle cycles = (bytes + config_.width_bytes - 1) / config_.width_bytes;
  counters_.bytes += bytes;
  counters_.data_cycles += cycles;
  return cycles;
}

void Bus::count_queueing(const Waiting& waiting, Cycle now) {
  counters_.queued_cycles += now - waiting.ready;
  waiting.payload->extension.queued += (now - waiting.ready) * config_.cycle;
}

void Bus::tell(const Waiting& waiting, tlm::tlm_phase phase, Cycle after) {
  if (waiting.master >= snooping_caches_.size()) {
    devices_->hear_bus(*waiting.payload, phase, after * config_.cycle);
    return;
  }
  sc_core::sc_time delay = to_sc_time(after * config_.cycle);
  caches[static_cast<int>(waiting.master)]->nb_transport_bw(*waiting.payload, phase, delay);
}

void Bus::wake_at(Cycle cycle) { wake_.set(std::max(cycle, free_at_) * config_.cycle); }

}  // namespace oldiron::symmetry
