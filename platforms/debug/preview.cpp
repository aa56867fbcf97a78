#include "platforms/debug/preview.hpp"

#include "platforms/cpu/core.hpp"
#include "platforms/cpu/fault.hpp"

namespace oldiron::debug {
namespace {

class Rehearsal final : private cpu::Port {
 public:
  Rehearsal(os::AddressSpace& memory, const cpu::CostModel& costs)
      : memory_(memory), no_text_({}, 0, costs), core_(memory.host(), no_text_, {8, 1}, *this) {}
  Rehearsal(const Rehearsal&) = delete;
  Rehearsal& operator=(const Rehearsal&) = delete;
  ~Rehearsal() override {
    for (const auto& [address, byte] : original_) memory_.host()[address] = byte;
  }

  Preview run(const Preview& from) {
    for (const auto& [address, byte] : from.written) {
      remember(address);
      memory_.host()[address] = byte;
    }
    core_.registers = from.registers;
    core_.run(0);  // outside the text, a block is one instruction
    Preview next{core_.registers, {}};
    for (const auto& entry : original_) next.written[entry.first] = memory_.host()[entry.first];
    return next;
  }

 private:
  void remember(os::Address address) { original_.try_emplace(address, memory_.host()[address]); }

  void access(os::Address address, std::uint32_t size, cpu::Access kind,
              std::uint64_t /*clock*/) override {
    const bool writes = kind == cpu::Access::write;
    if (!memory_.allows(address, size, writes ? os::writable : os::readable)) {
      throw cpu::Fault("no preview");
    }
    for (std::uint32_t byte = 0; writes && byte < size; ++byte) remember(address + byte);
  }

  std::span<const std::byte> code_at(os::Address address) override {
    if (!memory_.allows(address, os::executable)) throw cpu::Fault("no preview");
    return {memory_.host() + address, cpu::longest_instruction};
  }

  std::uint64_t extend_limit(std::uint64_t clock) override { return clock; }
  void change_activity(unsigned /*activity*/, std::uint64_t /*clock*/) override {}

  os::AddressSpace& memory_;
  cpu::CodeCache no_text_;
  cpu::Core core_;
  std::map<os::Address, std::byte> original_;
};

}  // namespace

Preview preview_next(const Preview& from, os::AddressSpace& memory, const cpu::CostModel& costs) {
  try {
    return Rehearsal(memory, costs).run(from);
  } catch (const cpu::Fault&) {
    return from;
  }
}

}  // namespace oldiron::debug
