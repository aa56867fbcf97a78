#include "platforms/cm2/front_end.hpp"

#include <cstring>

namespace oldiron::cm2 {
namespace {

constexpr std::uint32_t filter_pages = 4096;

}  // namespace

FrontEnd::FrontEnd(const sc_core::sc_module_name& name, os::Process& process,
                   os::ProcessorConfig config, Paris& paris, Sequencer& sequencer)
    : sc_module(name), process_(process), paris_(paris), sequencer_(sequencer) {
  process.board = this;
  process.on_exit = [this, exit = process.on_exit](int status) {
    finish_queued_work();
    exit(status);
  };
  processors_.push_back(
      std::make_unique<os::Processor>("processor", 0, "the front end", process, config,
                                      cpu::HitFilter(os::AddressSpace::page_bytes, filter_pages)));
  processor().local_memory = this;
  bus_.bind(sequencer.front_end);
}

Picoseconds FrontEnd::access(os::Address address, cpu::Access kind) {
  processor().filter().grant(address, kind == cpu::Access::write);
  return 0;
}

bool FrontEnd::call(std::uint32_t number, cpu::Registers& registers) {
  if (number != OLDIRON_CALL_PARIS) return false;
  std::uint32_t& value = registers[cpu::eax];
  // It lies on the stack, so there is something to read beyond a short one.
  Instruction instruction;
  std::ranges::copy(process_.memory.touch(value, sizeof instruction, os::readable),
                    reinterpret_cast<std::byte*>(&instruction));
  if (instruction.reaches_sequencer()) {
    value = queue(instruction);
  } else if (instruction.operation() == OLDIRON_PARIS_PROBE) {
    process_.application.model_output().write(
        std::as_bytes(paris_.probe(instruction[0], instruction[1])));
  } else if (instruction.operation() == OLDIRON_PARIS_CLOCKS) {
    read_clocks(instruction[0]);
  } else {
    value = paris_.keep_books(instruction);
  }
  return true;
}

std::uint32_t FrontEnd::queue(Instruction& instruction) {
  const Picoseconds now = simulated_now();
  sc_core::sc_time delay = to_sc_time(processor().local_time() - now);
  bus_->b_transport(instruction, delay);
  processor().idle_until(now + delay.value());
  return instruction.code;
}

void FrontEnd::finish_queued_work() {
  processor().idle_until(sequencer_.drained_at());
  processor().synchronize();
}

void FrontEnd::read_clocks(os::Address into) {
  finish_queued_work();
  const std::array seconds{to_seconds(sequencer_.busy_time()), to_seconds(simulated_now())};
  std::memcpy(process_.memory.touch(into, sizeof seconds, os::writable).data(), seconds.data(),
              sizeof seconds);
}

}  // namespace oldiron::cm2
