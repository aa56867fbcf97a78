#pragma once

#include <tlm_utils/passthrough_target_socket.h>
#include <tlm_utils/simple_initiator_socket.h>

#include <map>
#include <string>
#include <vector>

#include "platforms/kernel/systemc.hpp"

namespace oldiron::test {

// Stands between an initiator and a target, and notes each breach of the phases of TLM-2.0's base
// protocol (IEEE 1666-2011, clause 15.2).
class PhaseChecker : public sc_core::sc_module {
 public:
  tlm_utils::passthrough_target_socket<PhaseChecker> from_initiator{"from_initiator"};
  tlm_utils::simple_initiator_socket<PhaseChecker> to_target{"to_target"};
  std::vector<std::string> breaches;

  explicit PhaseChecker(const sc_core::sc_module_name& name) : sc_module(name) {
    from_initiator.register_nb_transport_fw(this, &PhaseChecker::forward);
    from_initiator.register_b_transport(this, &PhaseChecker::block);
    to_target.register_nb_transport_bw(this, &PhaseChecker::backward);
  }

  std::size_t unfinished() const { return phases_.size(); }

 private:
  using Payload = tlm::tlm_generic_payload;

  void expect(bool holds, const char* rule) {
    if (!holds) breaches.emplace_back(rule);
  }

  void block(Payload& payload, sc_core::sc_time& delay) {
    to_target->b_transport(payload, delay);
    expect(payload.get_response_status() != tlm::TLM_INCOMPLETE_RESPONSE, "no status");
  }

  tlm::tlm_sync_enum forward(Payload& payload, tlm::tlm_phase& phase, sc_core::sc_time& delay) {
    expect(phase == tlm::BEGIN_REQ || phase == tlm::END_RESP, "a target's phase goes forward");
    enter(payload, phase, delay);
    in_forward_call_ = true;
    const tlm::tlm_sync_enum answer = to_target->nb_transport_fw(payload, phase, delay);
    in_forward_call_ = false;
    return returned(answer, payload, phase, delay);
  }

  tlm::tlm_sync_enum backward(Payload& payload, tlm::tlm_phase& phase, sc_core::sc_time& delay) {
    expect(phase == tlm::END_REQ || phase == tlm::BEGIN_RESP, "an initiator's phase goes back");
    expect(!in_forward_call_, "a call back from within a call forward");
    enter(payload, phase, delay);
    return returned(from_initiator->nb_transport_bw(payload, phase, delay), payload, phase, delay);
  }

  tlm::tlm_sync_enum returned(tlm::tlm_sync_enum answer, const Payload& payload,
                              const tlm::tlm_phase& phase, const sc_core::sc_time& delay) {
    if (answer == tlm::TLM_UPDATED) enter(payload, phase, delay);
    if (answer == tlm::TLM_COMPLETED && phases_.contains(&payload)) end(payload, delay);
    return answer;
  }

  void enter(const Payload& payload, const tlm::tlm_phase& phase, const sc_core::sc_time& delay) {
    const unsigned before = phases_.contains(&payload) ? phases_[&payload] : 0;
    const bool skips_end_req = before == tlm::BEGIN_REQ && phase == tlm::BEGIN_RESP;
    expect(phase == before + 1 || skips_end_req, "a phase out of order");
    phases_[&payload] = phase;
    if (request_ == &payload) request_ = nullptr;
    if (phase == tlm::BEGIN_REQ) {
      expect(std::exchange(request_, &payload) == nullptr, "request exclusion");
    } else if (phase == tlm::BEGIN_RESP) {
      expect(std::exchange(response_, &payload) == nullptr &&
                 simulated_now() + delay.value() >= response_ended_,
             "response exclusion");
      expect(payload.get_response_status() != tlm::TLM_INCOMPLETE_RESPONSE, "no status");
    } else if (phase == tlm::END_RESP) {
      end(payload, delay);
    }
  }

  void end(const Payload& payload, const sc_core::sc_time& delay) {
    phases_.erase(&payload);
    if (request_ == &payload) request_ = nullptr;
    if (response_ != &payload) return;
    response_ = nullptr;
    response_ended_ = simulated_now() + delay.value();
  }

  std::map<const Payload*, unsigned> phases_;
  const Payload* request_ = nullptr;
  const Payload* response_ = nullptr;
  Picoseconds response_ended_ = 0;
  bool in_forward_call_ = false;
};

}  // namespace oldiron::test
