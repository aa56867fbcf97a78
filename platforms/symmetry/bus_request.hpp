#pragma once

#include "platforms/cache/coherent_cache.hpp"
#include "platforms/cpu/hit_filter.hpp"
#include "platforms/kernel/protocol.hpp"

namespace oldiron::symmetry {

// What a payload on the bus carries besides its address and length. Payloads hold no data: a
// program's bytes live in its address space, and the bus decides only when they may be used.
struct BusRequest final : tlm::tlm_extension<BusRequest> {
  cache::Transaction transaction = cache::Transaction::read;
  cache::SnoopResult snooped;
  Picoseconds queued = 0;  // waiting for the bus, as a request and as a response

  tlm_extension_base* clone() const override { return new BusRequest(*this); }
  void copy_from(const tlm_extension_base& other) override {
    *this = static_cast<const BusRequest&>(other);
  }
};

using BusPayload = PayloadWith<BusRequest>;

// Between the bus and its caches. A cache sends BEGIN_REQ by nb_transport, at any time ahead. It
// gets END_REQ in the address cycle, once all others have snooped, and BEGIN_RESP with the delay
// until it may go on. There is no END_RESP. A write-back is posted: it gets END_REQ alone. A snoop
// is a b_transport that takes no time.
using CoherenceProtocol = ProtocolOf<BusPayload>;

inline BusRequest& request_of(tlm::tlm_generic_payload& payload) {
  return *payload.get_extension<BusRequest>();
}

}  // namespace oldiron::symmetry
