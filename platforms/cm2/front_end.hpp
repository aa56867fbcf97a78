#pragma once

#include "platforms/cm2/sequencer.hpp"
#include "platforms/processor/inspector.hpp"

namespace oldiron::cm2 {

// The computer that runs the guest: one processor whose memory never stalls it, and the interface
// through which its Paris calls go.
class FrontEnd final : public sc_core::sc_module, public os::Board, private os::LocalMemory {
 public:
  FrontEnd(const sc_core::sc_module_name& name, os::Process& process, os::ProcessorConfig config,
           Paris& paris, Sequencer& sequencer);

  const os::Processors& processors() const { return processors_; }

  bool call(std::uint32_t number, cpu::Registers& registers) override;
  bool takes_call_early(std::uint32_t number) const override {
    return number == OLDIRON_CALL_PARIS;
  }
  void finish_queued_work() override;

 private:
  os::Processor& processor() { return *processors_[0]; }
  Picoseconds access(os::Address address, cpu::Access kind) override;
  std::uint32_t queue(Instruction& instruction);
  void read_clocks(os::Address into);

  tlm_utils::simple_initiator_socket<FrontEnd, socket_bits, ParisProtocol> bus_{"bus"};
  os::Process& process_;
  Paris& paris_;
  Sequencer& sequencer_;
  os::Processors processors_;  // the one
};

}  // namespace oldiron::cm2
