#include "platforms/processor/progress_mark.hpp"

#include <array>
#include <bit>
#include <cmath>
#include <cstring>
#include <optional>

#include "include/guest/oldiron/calls.h"
#include "platforms/kernel/timeline.hpp"

namespace oldiron::os {
namespace {

constexpr Address call_bytes = 7;

// Takes the no-ops that follow the call one by one.
class Values {
 public:
  Values(Address first, const cpu::Registers& registers, const AddressSpace& memory)
      : next_(first), registers_(registers), memory_(memory) {}

  std::optional<std::uint64_t> take(bool wide) {
    const auto no_op = cpu::decode({memory_.host() + next_, cpu::longest_instruction}, next_);
    if (!no_op) return std::nullopt;
    next_ = no_op->end();
    const cpu::Operand& place = no_op->operands[0];
    if (place.is(cpu::OperandKind::memory)) return in_memory(no_op->memory, wide ? 8 : 4);
    if (!place.is(cpu::OperandKind::general)) return std::nullopt;
    // gcc numbers the registers eax, edx, ecx, ebx, esi, edi, ebp, and pairs each with the next.
    constexpr std::array upper_half{cpu::edx,         cpu::ebx,         cpu::ecx, cpu::esi,
                                    cpu::always_zero, cpu::always_zero, cpu::edi, cpu::ebp};
    const unsigned lower = place.value / 4;
    return registers_[lower] | (wide ? std::uint64_t{registers_[upper_half[lower]]} << 32U : 0);
  }

 private:
  std::optional<std::uint64_t> in_memory(const cpu::AddressForm& form, unsigned bytes) const {
    const Address address = registers_[form.segment] + registers_[form.base] +
                            (registers_[form.index] << form.shift) + form.displacement;
    if (!memory_.allows(address, bytes, readable)) return std::nullopt;
    std::uint64_t bits = 0;
    std::memcpy(&bits, memory_.host() + address, bytes);
    return bits;
  }

  Address next_;
  const cpu::Registers& registers_;
  const AddressSpace& memory_;
};

double number_of(std::uint64_t bits, bool wide, bool floating) {
  if (!floating) return static_cast<double>(bits);
  return wide ? std::bit_cast<double>(bits)
              : std::bit_cast<float>(static_cast<std::uint32_t>(bits));
}

}  // namespace

std::optional<timeline::Progress> read_mark(const cpu::Op& mark, const cpu::Registers& registers,
                                            const AddressSpace& memory, Picoseconds time,
                                            unsigned processor) {
  const std::uint32_t call = mark.memory.displacement;
  const std::uint32_t kind = call & OLDIRON_MARK_KINDS;
  const bool wide = (call & OLDIRON_MARK_WIDE) != 0;
  Values values(mark.address + call_bytes, registers, memory);
  const std::optional<std::uint64_t> bits = values.take(wide);
  const std::optional<std::uint64_t> lp = kind == OLDIRON_MARK_GVT ? 0 : values.take(false);
  if (!bits || !lp || kind > OLDIRON_MARK_GVT) return std::nullopt;
  const double virtual_time = number_of(*bits, wide, (call & OLDIRON_MARK_FLOATING) != 0);
  if (!std::isfinite(virtual_time)) return std::nullopt;
  return timeline::Progress{time, processor, static_cast<std::uint32_t>(*lp), virtual_time,
                            static_cast<timeline::Progress::Kind>(kind)};
}

}  // namespace oldiron::os
