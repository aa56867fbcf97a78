#include "platforms/processor/spin_search.hpp"

#include <algorithm>
#include <map>

#include "platforms/cpu/core.hpp"
#include "platforms/cpu/fault.hpp"
#include "platforms/processor/board.hpp"

namespace oldiron::os {
namespace {

// Long enough for a back-off loop, and short enough to cost nothing.
constexpr unsigned most_blocks = 1U << 14U;
constexpr std::size_t most_written_bytes = 256;

bool same(const cpu::Registers& left, const cpu::Registers& right) {
  return left.eip == right.eip && left.general == right.general &&
         left.flags.word() == right.flags.word() && left.fpu == right.fpu;
}

class Trial final : private cpu::Port {
 public:
  Trial(Process& process, const cpu::Registers& registers)
      : board_(process.board),
        memory_(process.memory),
        core_(memory_.host(), process.application.code, {8, 1}, *this) {
    core_.registers = registers;
  }
  Trial(const Trial&) = delete;
  Trial& operator=(const Trial&) = delete;
  ~Trial() override {
    for (const auto& [address, byte] : original_) memory_.host()[address] = byte;
  }

  // Brent's cycle detection.
  std::optional<Spin> run() {
    cpu::Registers mark = core_.registers;
    for (unsigned block = 1; block <= most_blocks; ++block) {
      const cpu::Trap trap = core_.run(0);
      if (!changes_nothing(trap)) break;
      note_changes();
      if (same(core_.registers, mark) && std::ranges::all_of(at_mark_, [&](const auto& entry) {
            return memory_.host()[entry.first] == entry.second;
          })) {
        return spin_;
      }
      if (std::has_single_bit(block)) {
        mark = core_.registers;
        at_mark_.clear();
        spin_.polls = false;
      }
    }
    return std::nullopt;
  }

 private:
  bool changes_nothing(cpu::Trap trap) {
    if (trap.kind != cpu::Trap::machine_call) {
      return trap.kind == cpu::Trap::none || trap.kind == cpu::Trap::polled;
    }
    if (trap.number == OLDIRON_CALL_SPIN) return true;
    std::uint32_t& value = core_.registers[cpu::eax];
    if (board_ == nullptr || !board_->would_poll_in_vain(trap.number, value)) return false;
    value = 0;
    spin_.polls = true;
    return true;
  }

  void access(Address address, std::uint32_t size, cpu::Access kind,
              std::uint64_t /*clock*/) override {
    if (kind == cpu::Access::fetch) return;
    const bool writes = kind == cpu::Access::write;
    if (!memory_.allows(address, size, writes ? writable : readable) ||
        original_.size() > most_written_bytes) {
      throw cpu::Fault("no spin");
    }
    note_changes();
    spin_.polls = true;
    for (Address byte = address; byte != address + size; ++byte) {
      spin_.read.insert(byte);  // a locked instruction reads what it writes
      if (!writes) continue;
      original_.try_emplace(byte, memory_.host()[byte]);
      at_mark_.try_emplace(byte, memory_.host()[byte]);
      just_written_.push_back(byte);
    }
  }

  void note_changes() {
    for (const Address byte : just_written_) {
      if (memory_.host()[byte] != original_[byte]) spin_.changed.insert(byte);
    }
    just_written_.clear();
  }

  std::span<const std::byte> code_at(Address /*address*/) override { throw cpu::Fault("no spin"); }
  std::uint64_t extend_limit(std::uint64_t /*clock*/) override { throw cpu::Fault("no spin"); }
  void change_activity(unsigned /*activity*/, std::uint64_t /*clock*/) override {}

  const Board* board_;
  AddressSpace& memory_;
  cpu::Core core_;
  Spin spin_;
  std::map<Address, std::byte> original_;
  std::map<Address, std::byte> at_mark_;
  std::vector<Address> just_written_;
};

}  // namespace

std::optional<Spin> find_spin(Process& process, const cpu::Registers& registers) {
  try {
    return Trial(process, registers).run();
  } catch (const cpu::Fault&) {
    return std::nullopt;
  }
}

}  // namespace oldiron::os
