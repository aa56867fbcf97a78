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
      line_bytes_(geometry.line_bytes) {
  if (tags_.spares_last_used()) filter.keep_earlier_grants();
  processor_side.register_b_transport(this, &SnoopingCache::access);
  snoop_side_.register_b_transport(this, &SnoopingCache::snoop);
  bus_side_.register_nb_transport_bw(this, &SnoopingCache::hear_from_bus);
}

void SnoopingCache::connect(Bus& bus) {
  bus_side_.bind(bus.caches);
  bus.cache_snoopers.bind(snoop_side_);
  bus.line_states.emplace_back([this](cache::Address address) { return tags_.state(address); });
}

void SnoopingCache::access(MemoryAccess& payload, sc_core::sc_time& delay) {
  const cache::Address address = payload.address;
  const Use use = payload.is_write() ? Use::write : Use::read;
  if (const auto line = filter_.take_restored(static_cast<std::uint32_t>(address))) {
    tags_.mark_used(*line);
  }
  if (const Transaction needed = tags_.use(address, use); needed != Transaction::none) {
    miss_use_ = use;
    transact(needed, payload, delay);
    payload.outcome = tags_.outcome();
    if (follow_up_ != Transaction::none) transact(follow_up_, payload, delay);
    // Another cache may have claimed the line on its way here. It still serves this one access.
    if (tags_.needs(address, use) != Transaction::none) return;
  }
  filter_.grant(static_cast<std::uint32_t>(address), use == Use::write);
}

void SnoopingCache::transact(Transaction transaction, MemoryAccess& access,
                             sc_core::sc_time& delay) {
  miss_is_queued_ = true;
  send(miss_, transaction, access.address, delay);
  wait(answered_);
  delay = sc_core::SC_ZERO_TIME;
  access.queued += miss_.extension.queued;
  // The word changes only now, and a processor that polls it has no miss to wait on.
  for (cpu::HitFilter* filter : miss_.extension.updated) filter->note_write();
  miss_.extension.updated.clear();
}

void SnoopingCache::snoop(BusPayload& payload, sc_core::sc_time& /*delay*/) {
  const cache::Address address = payload.get_address();
  if (tags_.state(address) == cache::State::invalid) return;
  BusRequest& seen = payload.extension;
  tags_.snoop(address, seen.transaction, seen.snooped);
  filter_.revoke(static_cast<std::uint32_t>(address));
  if (seen.transaction == Transaction::update) seen.updated.push_back(&filter_);
  if (miss_is_queued_) miss_.extension.transaction = tags_.needs(miss_.get_address(), miss_use_);
}

tlm::tlm_sync_enum SnoopingCache::hear_from_bus(BusPayload& payload, tlm::tlm_phase& phase,
                                                sc_core::sc_time& delay) {
  if (&payload == &write_back_) return tlm::TLM_COMPLETED;
  if (phase == tlm::BEGIN_RESP) {
    answered_.notify(delay);
    return tlm::TLM_COMPLETED;
  }
  miss_is_queued_ = false;
  filter_.revoke(static_cast<std::uint32_t>(miss_.get_address()));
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
