#pragma once

#include <tlm_utils/simple_initiator_socket.h>
#include <tlm_utils/simple_target_socket.h>

#include <cstdint>
#include <oldiron/bus.hpp>

// A disk controller that reads memory a line at a time, at a steady rate if the bus allows. It also
// counts the others' transactions that it snoops.
class DmaController : public oldiron::symmetry::BusDevice {
 public:
  SC_HAS_PROCESS(DmaController);
  DmaController(const sc_core::sc_module_name& name, oldiron::symmetry::Bus& bus,
                unsigned line_bytes, double bytes_per_second)
      : BusDevice(name),
        line_bytes_(line_bytes),
        period_(line_bytes / bytes_per_second, sc_core::SC_SEC) {
    master_.register_nb_transport_bw(this, &DmaController::hear_from_bus);
    snooper_.register_b_transport(this, &DmaController::snoop);
    master_.bind(bus.masters);
    bus.snoopers.bind(snooper_);
    SC_THREAD(transfer);
  }

  oldiron::Counters counters() const override { return {{"lines", lines_}, {"snooped", snooped_}}; }

 private:
  static constexpr std::uint64_t buffer = 0x7000'0000;
  static constexpr std::uint64_t buffer_bytes = 1U << 20U;

  void transfer() {
    for (std::uint64_t offset = 0;; offset = (offset + line_bytes_) % buffer_bytes) {
      const sc_core::sc_time next = sc_core::sc_time_stamp() + period_;
      read_line(buffer + offset);
      if (next > sc_core::sc_time_stamp()) wait(next - sc_core::sc_time_stamp());
    }
  }

  void read_line(std::uint64_t address) {
    payload_.set_read();
    payload_.set_address(address);
    payload_.set_data_length(line_bytes_);
    payload_.extension.transaction = oldiron::cache::Transaction::read;
    tlm::tlm_phase phase = tlm::BEGIN_REQ;
    sc_core::sc_time delay;
    master_->nb_transport_fw(payload_, phase, delay);
    wait(arrived_);
  }

  tlm::tlm_sync_enum hear_from_bus(tlm::tlm_generic_payload& /*payload*/, tlm::tlm_phase& phase,
                                   sc_core::sc_time& delay) {
    if (phase == tlm::END_REQ) {  // the address cycle
      ++lines_;
      return tlm::TLM_ACCEPTED;
    }
    arrived_.notify(delay);
    return tlm::TLM_COMPLETED;
  }

  void snoop(tlm::tlm_generic_payload& /*payload*/, sc_core::sc_time& /*delay*/) { ++snooped_; }

  tlm_utils::simple_initiator_socket<DmaController> master_{"master"};
  tlm_utils::simple_target_socket<DmaController> snooper_{"snooper"};
  oldiron::symmetry::BusPayload payload_;
  sc_core::sc_event arrived_;
  unsigned line_bytes_;
  sc_core::sc_time period_;
  std::uint64_t lines_ = 0;
  std::uint64_t snooped_ = 0;
};
