#include "platforms/symmetry/snooping_cache.hpp"

namespace oldiron::symmetry {

using cache::Transaction;
using cache::Use;

SnoopingCache::SnoopingCache(const sc_core::sc_module_name& name, cache::Geometry geometry,
                             const cache::Protocol& protocol, cpu::HitFilter& filter,
                             cache::Replacement replacement)
    : sc_module(name),
      tags_(geometry, protocol, replacement),
      filter_(filter),
      line_bytes_(geometry.line_bytes),
      sets_(geometry.sets()) {
  if (tags_.spares_last_used()) filter.keep_earlier_grants();
  filter.locate_tags(tags_.tag_bytes());
  processor_side.register_b_transport(this, &SnoopingCache::access);
  snoop_side_.register_b_transport(this, &SnoopingCache::snoop);
  bus_side_.register_nb_transport_bw(this, &SnoopingCache::hear_from_bus);
}

void SnoopingCache::connect(Bus& bus) {
  bus_side_.bind(bus.caches);
  bus.cache_snoopers.bind(snoop_side_);
  snoop_filter_ = &bus.snoop_filter;
  snoop_filter_->make_room(sets_);
  own_bit_ = 1U << bus.line_states.size();
  bus.line_states.emplace_back([this](cache::Address address) { return tags_.state(address); });
}

void SnoopingCache::access(MemoryAccess& payload, sc_core::sc_time& delay) {
  const cache::Address address = payload.address;
  const Use use = payload.is_write() ? Use::write : Use::read;
  if (const auto line = filter_.latest_line(static_cast<std::uint32_t>(address))) {
    tags_.mark_used(*line);
  }
  if (const Transaction needed = tags_.use(address, use); needed != Transaction::none) {
    miss_use_ = use;
    transact(needed, payload, delay);
    payload.outcome = tags_.outcome();
    if (follow_up_ != Transaction::none) transact(follow_up_, payload, delay);
    // Another cache may have claimed the line on its way here. It still serves this one access.
    payload.is_exposed = tags_.needs(address, use) != Transaction::none;
  }
  const auto guest_address = static_cast<std::uint32_t>(address);
  if (const cache::State state = tags_.state(address); state != cache::State::invalid) {
    filter_.grant(guest_address, tags_.writes_silently(state));
  } else {
    filter_.revoke_set(guest_address);
  }
}

void SnoopingCache::transact(Transaction transaction, MemoryAccess& access,
                             sc_core::sc_time& delay) {
  miss_is_queued_ = true;
  __builtin_prefetch(&snoop_filter_->holders(access.address));
  send(miss_, transaction, access.address, delay);
  answered_.wait();
  delay = sc_core::SC_ZERO_TIME;
  access.queued += miss_.extension.queued;
}

void SnoopingCache::snoop(BusPayload& payload, sc_core::sc_time& /*delay*/) {
  const cache::Address address = payload.get_address();
  BusRequest& seen = payload.extension;
  const bool had_line = tags_.snoop(address, seen.transaction, seen.snooped);
  const bool has_line = had_line && tags_.state(address) != cache::State::invalid;
  if (!has_line && !tags_.has_any_alias(address, snoop_filter_->period()))
    snoop_filter_->holders(address) &= ~own_bit_;
  if (!had_line) return;
  filter_.claim(static_cast<std::uint32_t>(address), !has_line);
  if (miss_is_queued_) miss_.extension.transaction = tags_.needs(miss_.get_address(), miss_use_);
}

tlm::tlm_sync_enum SnoopingCache::hear_from_bus(BusPayload& payload, tlm::tlm_phase& phase,
                                                sc_core::sc_time& delay) {
  if (&payload == &write_back_) return tlm::TLM_COMPLETED;
  if (phase == tlm::BEGIN_RESP) {
    answered_.notify(simulated_now() + delay.value());
    return tlm::TLM_COMPLETED;
  }
  miss_is_queued_ = false;
  snoop_filter_->holders(miss_.get_address()) |= own_bit_;
  filter_.make_way(static_cast<std::uint32_t>(miss_.get_address()));
  follow_up_ = tags_.follow_up(miss_.get_address(), miss_use_, miss_.extension.snooped);
  if (const auto evicted =
          tags_.complete(miss_.get_address(), miss_use_, miss_.extension.snooped)) {
    send(write_back_, Transaction::write_back, *evicted, delay);
  }
  return tlm::TLM_ACCEPTED;
}

void SnoopingCache::send(BusPayload& payload, Transaction transaction, cache::Address address,
                         sc_core::sc_time delay) {
  const bool one_word =
      transaction == Transaction::update || transaction == Transaction::write_through;
  payload.set_command(one_word || transaction == Transaction::write_back ? tlm::TLM_WRITE_COMMAND
                                                                         : tlm::TLM_READ_COMMAND);
  payload.set_data_length(one_word ? cache::word_bytes : line_bytes_);
  payload.set_address(address);
  payload.extension.transaction = transaction;
  tlm::tlm_phase phase = tlm::BEGIN_REQ;
  bus_side_->nb_transport_fw(payload, phase, delay);
}

}  // namespace oldiron::symmetry
