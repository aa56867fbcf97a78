#include "platforms/debug/register_file.hpp"

#include <cstring>

#include "platforms/cpu/x87/encoding.hpp"

namespace oldiron::debug {
namespace {

enum Number : std::uint8_t {
  eip = 8,
  eflags,
  cs,
  st0 = 16,
  fctrl = 24,
  fstat,
  ftag,
  xmm0 = 32,
  mxcsr = 40,
  orig_eax
};

// From gdb's order, which is cs, ss, ds, es, fs, gs.
constexpr std::array<unsigned, 6> selector_index{1, 2, 3, 0, 4, 5};
constexpr unsigned empty_tag = 3;

bool is_stack_register(unsigned number) { return number >= st0 && number < fctrl; }

std::size_t size_of(unsigned number) {
  if (is_stack_register(number)) return sizeof(cpu::x87::TenBytes);
  if (number >= xmm0 && number < mxcsr) return 16;
  return number <= orig_eax ? 4 : 0;
}

std::uint32_t tag_word(const cpu::x87::State& fpu) {
  std::uint32_t tags = 0;
  for (unsigned slot = 0; slot < 8; ++slot) {
    if ((fpu.occupied >> slot & 1U) == 0) tags |= empty_tag << 2 * slot;
  }
  return tags;
}

std::uint32_t word_of(const cpu::Registers& registers, unsigned number) {
  if (number < eip) return registers[number];
  if (number >= cs && number < st0) return registers.selectors[selector_index[number - cs]];
  switch (number) {
    case eip: return registers.eip;
    case eflags: return registers.flags.word();
    case fctrl: return registers.fpu.control;
    case fstat: return registers.fpu.status_word();
    case ftag: return tag_word(registers.fpu);
    default: return 0;
  }
}

void set_word(cpu::Registers& registers, unsigned number, std::uint32_t word) {
  const auto half = static_cast<std::uint16_t>(word);
  cpu::x87::State& fpu = registers.fpu;
  if (number < eip) registers[number] = word;
  if (number >= cs && number < st0) registers.selectors[selector_index[number - cs]] = half;
  switch (number) {
    case eip: registers.eip = word; break;
    case eflags: registers.flags.set_word(word); break;
    case fctrl: fpu.control = half; break;
    case fstat:
      fpu.top = half >> 11U & 7U;
      fpu.status = half & ~(7U << 11U);
      break;
    case ftag:
      fpu.occupied = 0;
      for (unsigned slot = 0; slot < 8; ++slot) {
        if ((word >> 2 * slot & 3U) != empty_tag) fpu.occupied |= 1U << slot;
      }
      break;
    default: break;
  }
}

}  // namespace

std::string read_register(const cpu::Registers& registers, unsigned number) {
  if (is_stack_register(number)) {
    const cpu::x87::State& fpu = registers.fpu;
    const cpu::x87::TenBytes bytes = cpu::x87::to_extended(fpu.physical[fpu.slot(number - st0)]);
    return {bytes.begin(), bytes.end()};
  }
  const std::uint32_t word = word_of(registers, number);
  std::string bytes(reinterpret_cast<const char*>(&word), sizeof word);
  bytes.resize(size_of(number));
  return bytes;
}

bool write_register(cpu::Registers& registers, unsigned number, std::string_view bytes) {
  if (bytes.empty() || bytes.size() != size_of(number)) return false;
  if (is_stack_register(number)) {
    cpu::x87::TenBytes value{};
    std::memcpy(value.data(), bytes.data(), value.size());
    registers.fpu.physical[registers.fpu.slot(number - st0)] = cpu::x87::from_extended(value);
  } else {
    std::uint32_t word = 0;
    std::memcpy(&word, bytes.data(), sizeof word);
    set_word(registers, number, word);
  }
  return true;
}

}  // namespace oldiron::debug
