#include "tests/support/two_cores.hpp"

#include <Zydis/Zydis.h>
#include <fmt/format.h>

#include <cmath>
#include <cstring>
#include <set>

#include "base/files.hpp"
#include "platforms/cpu/fault.hpp"
#include "platforms/cpu/x87/encoding.hpp"

namespace oldiron::test {
namespace {

using cpu::Instruction;
using cpu::Registers;
using cpu::x87::State;

constexpr std::array<int, 8> general_names{UC_X86_REG_EAX, UC_X86_REG_ECX, UC_X86_REG_EDX,
                                           UC_X86_REG_EBX, UC_X86_REG_ESP, UC_X86_REG_EBP,
                                           UC_X86_REG_ESI, UC_X86_REG_EDI};
constexpr std::uint32_t compared_flags = 0xcd5;

bool is_any(const Instruction& instruction, const std::set<std::string>& names) {
  return names.contains(ZydisMnemonicGetString(instruction.mnemonic));
}

// Unicorn computes these in the host's double precision.
bool is_approximate(const Instruction& instruction) {
  return is_any(instruction, {"f2xm1", "fyl2x", "fyl2xp1", "fptan", "fpatan", "fsin", "fcos",
                              "fsincos", "fprem", "fprem1"});
}

std::uint32_t undefined_flags(const Instruction& instruction, std::span<const std::byte> code) {
  ZydisDecoder decoder;
  ZydisDecoderInit(&decoder, ZYDIS_MACHINE_MODE_LEGACY_32, ZYDIS_STACK_WIDTH_32);
  ZydisDecodedInstruction decoded;
  if (!ZYAN_SUCCESS(
          ZydisDecoderDecodeInstruction(&decoder, nullptr, code.data(), code.size(), &decoded)))
    return 0;
  std::uint32_t undefined = decoded.cpu_flags->undefined;
  // Unicorn leaves these three as they were, and Intel clears them.
  if (is_any(instruction, {"fcomi", "fcomip", "fucomi", "fucomip"})) undefined |= 0x890;
  if (is_any(instruction, {"tzcnt", "bsr"})) undefined |= cpu::Flags::carry_bit;
  return undefined;
}

bool shifts_past_its_width(const Instruction& instruction, const Registers& registers) {
  const cpu::Operand& count = instruction.operands[2];
  return is_any(instruction, {"shld", "shrd"}) &&
         (count.is(cpu::OperandKind::immediate) ? count.value : registers[cpu::ecx]) % 32 >
             instruction.operand_bits;
}

std::uint32_t address_of(const Instruction& instruction, const Registers& registers) {
  const cpu::AddressForm& form = instruction.memory;
  return registers[form.base] + (registers[form.index] << form.shift) + form.displacement;
}

double as_host(const cpu::x87::Real& value) {
  cpu::x87::Environment environment = State{}.environment();
  return std::bit_cast<double>(cpu::x87::to_ieee(cpu::x87::double_format, value, environment));
}

std::string coprocessor_difference(const Instruction& instruction, const State& ours,
                                   const State& theirs) {
  if (ours.top != theirs.top || ours.control != theirs.control) {
    return fmt::format("top {} control {:x}, not {} and {:x}", ours.top, ours.control, theirs.top,
                       theirs.control);
  }
  const bool compares = is_any(instruction, {"fcom", "fcomp", "fcompp", "fucom", "fucomp",
                                             "fucompp", "ficom", "ficomp", "ftst", "fxam"});
  if (compares && ((ours.status ^ theirs.status) & (State::c0 | State::c2 | State::c3)) != 0) {
    return fmt::format("status {:x}, not {:x}", ours.status, theirs.status);
  }
  for (unsigned depth = 0; depth < 8; ++depth) {
    if (ours.is_empty(depth)) continue;
    const auto& our = ours.physical[ours.slot(depth)];
    const auto& their = theirs.physical[ours.slot(depth)];
    const bool both_nan = std::isnan(as_host(our)) && std::isnan(as_host(their));
    const bool close =
        is_approximate(instruction) &&
        std::abs(as_host(our) - as_host(their)) <= 1e-12 * std::max(1.0, std::abs(as_host(our)));
    if (our != their && !both_nan && !close) {
      return fmt::format("st{} is {} ({:02x}), not {} ({:02x})", depth, as_host(our),
                         fmt::join(to_extended(our), ""), as_host(their),
                         fmt::join(to_extended(their), ""));
    }
  }
  return "";
}

}  // namespace

TwoCores::TwoCores()
    : costs_(read_text(resource("platforms/cpu/i386-clocks.csv")), {}), noise_(1U << 16U) {
  for (std::uint32_t& word : noise_) word = operand();
  start_unicorn();
}

TwoCores::~TwoCores() { uc_close(unicorn_); }

void TwoCores::start_unicorn() {
  uc_open(UC_ARCH_X86, UC_MODE_32, &unicorn_);

  uc_mem_map(unicorn_, code_address, page_bytes, UC_PROT_ALL);
}

std::uint32_t TwoCores::operand() {
  constexpr std::array<std::uint32_t, 6> edges{0, 0x80, 0x100, 0x8000, 0x10000, 0x80000000};
  const auto drawn = static_cast<std::uint32_t>(random());
  switch (random() % 4) {
    case 0: return edges[drawn % edges.size()] + static_cast<std::uint32_t>(random() % 3) - 1;
    case 1: return drawn >> random() % 32;
    default: return drawn;
  }
}

// Pages come into being, full of noise, as our core touches them.
void TwoCores::access(std::uint32_t address, std::uint32_t size, cpu::Access kind,
                      std::uint64_t /*clock*/) {
  if (kind == cpu::Access::fetch) return;
  near_code_ |=
      address - (code_address - page_bytes) < 3 * page_bytes || address >= UINT32_MAX - 128;
  for (const std::uint32_t byte : {address, address + size - 1}) {
    const std::uint32_t start = byte / page_bytes * page_bytes;
    const auto [page, is_new] = their_pages_.try_emplace(start);
    if (!is_new) continue;
    std::memcpy(page->second.data(), &noise_[random() % (noise_.size() - page_bytes)], page_bytes);
    std::memcpy(memory_.host() + start, page->second.data(), page_bytes);
  }
}

cpu::x87::Real TwoCores::random_real() {
  constexpr std::array<double, 8> special{0.0, -0.0, 1, -1, 0.5, HUGE_VAL, -HUGE_VAL, NAN};
  const auto kind = random() % 8;
  if (kind < 2) {
    const double value =
        kind == 0 ? special[random() % special.size()] : static_cast<std::int32_t>(operand()) / 2.0;
    return cpu::x87::from_ieee(cpu::x87::double_format, std::bit_cast<std::uint64_t>(value));
  }
  cpu::x87::TenBytes bytes;
  for (std::uint8_t& byte : bytes) byte = static_cast<std::uint8_t>(random());
  const auto spread = kind == 2 ? 16000 : kind == 3 ? 70 : 4;
  const auto exponent =
      static_cast<std::uint16_t>(16383 - spread + random() % (2 * spread) + (random() % 2 << 15U));
  bytes[7] |= 0x80U;
  std::memcpy(&bytes[8], &exponent, sizeof exponent);
  return cpu::x87::from_extended(bytes);
}

Registers TwoCores::random_registers(const Instruction& instruction) {
  Registers registers;
  for (unsigned i = 0; i < general_names.size(); ++i) registers[i] = operand();
  if (random() % 4 == 0) registers[cpu::edx] = 0;  // so that many divisions fit
  if (instruction.family == cpu::Family::string) registers[cpu::ecx] %= 9;
  registers.eip = code_address;
  registers.flags.set_word(static_cast<std::uint32_t>(random()) & compared_flags);
  State& fpu = registers.fpu;
  fpu.set_precision(std::array{24U, 53U, 64U, 64U}[random() % 4]);
  fpu.control |= static_cast<std::uint16_t>(random() % 4 << 10U);
  fpu.top = static_cast<std::uint8_t>(random() % 8);
  const bool pushes =
      is_any(instruction, {"fld", "fild", "fbld", "fld1", "fldz", "fldpi", "fldl2e", "fldl2t",
                           "fldlg2", "fldln2", "fptan", "fsincos", "fxtract"});
  for (unsigned depth = 0; depth < (pushes ? 7 : 8); ++depth) fpu.set(depth, random_real());
  keep_to_what_unicorn_does_right(instruction, fpu);
  return registers;
}

// Unicorn has no stack faults, always rounds its constants to nearest, rounds fscale to the
// precision in force, and gets some others right only for ordinary arguments.
void TwoCores::keep_to_what_unicorn_does_right(const Instruction& instruction, State& fpu) {
  const auto between = [&](double low, double high) {
    const double value = low + (high - low) * static_cast<double>(random()) / std::mt19937::max();
    return cpu::x87::from_ieee(cpu::x87::double_format, std::bit_cast<std::uint64_t>(value));
  };
  if (is_approximate(instruction) ||
      is_any(instruction, {"fldpi", "fldl2e", "fldl2t", "fldlg2", "fldln2", "fscale"})) {
    fpu.control = State{}.control;
  }
  if (is_any(instruction, {"fxtract", "fbstp"})) fpu.set(0, between(-1e15, 1e15));
  if (!is_approximate(instruction)) return;
  const double reach = is_any(instruction, {"f2xm1", "fyl2xp1"}) ? 0.29 : 90;
  fpu.set(0, between(is_any(instruction, {"fyl2x"}) ? 0.001 : -reach, reach));
  if (is_any(instruction, {"fprem1"})) fpu.set(0, between(18, reach));
  fpu.set(1, between(-9, 9));
}

// Noise is seldom a valid extended or decimal number.
void TwoCores::plant_operand(const Instruction& instruction, const Registers& registers) {
  const cpu::Operand* operand = instruction.memory_operand();
  if (operand == nullptr || operand->bits != 80 || !operand->read) return;
  const std::uint32_t address = address_of(instruction, registers);
  cpu::x87::TenBytes bytes = to_extended(random_real());
  if (is_any(instruction, {"fbld"})) {
    for (std::uint8_t& byte : bytes) {
      byte = static_cast<std::uint8_t>(random() % 10 << 4U | random() % 10);
    }
    bytes[9] &= 0x80U;
  }
  access(address, bytes.size(), cpu::Access::write, 0);
  std::memcpy(memory_.host() + address, bytes.data(), bytes.size());
  for (auto& [start, page] : their_pages_) {
    std::memcpy(page.data(), memory_.host() + start, page_bytes);
  }
}

// Returns false for an exception.
bool TwoCores::run_unicorn(const Instruction& instruction, Registers& registers) {
  for (auto& [start, page] : their_pages_) {
    uc_mem_map_ptr(unicorn_, start, page_bytes, UC_PROT_READ | UC_PROT_WRITE, page.data());
  }
  Page text;
  text.fill(std::byte{0xf4});  // hlt
  std::ranges::copy(code_, text.begin());
  // A 386 ignores the repeat prefix that later made tzcnt and lzcnt of its bit scans.
  if (is_any(instruction, {"tzcnt", "bsr"})) {
    std::replace(text.begin(), std::ranges::find(text, std::byte{0x0f}), std::byte{0xf3},
                 std::byte{0x3e});
  }
  uc_mem_write(unicorn_, code_address, text.data(), text.size());
  uc_ctl_remove_cache(unicorn_, std::uint64_t{code_address},
                      std::uint64_t{code_address} + page_bytes);
  State& fpu = registers.fpu;
  std::uint32_t flags = registers.flags.word();
  std::uint16_t status = fpu.status_word();
  std::uint16_t tags = 0;
  std::array<std::array<std::uint8_t, 16>, 8> reals{};
  std::vector<std::pair<int, void*>> places{{UC_X86_REG_EFLAGS, &flags},
                                            {UC_X86_REG_FPCW, &fpu.control},
                                            {UC_X86_REG_FPSW, &status},
                                            {UC_X86_REG_FPTAG, &tags},
                                            {UC_X86_REG_EIP, &registers.eip}};
  for (unsigned i = 0; i < 8; ++i) {
    std::memcpy(reals[i].data(), to_extended(fpu.physical[i]).data(), 10);
    if ((fpu.occupied >> i & 1U) == 0) tags |= static_cast<std::uint16_t>(3U << 2 * i);
    places.emplace_back(general_names[i], &registers[i]);
    places.emplace_back(UC_X86_REG_FP0 + i, reals[i].data());
  }
  for (const auto& [name, place] : places) uc_reg_write(unicorn_, name, place);
  const uc_err error = uc_emu_start(unicorn_, code_address, instruction.end(), 0,
                                    instruction.family == cpu::Family::string ? 0 : 1);
  for (const auto& [name, place] : places) uc_reg_read(unicorn_, name, place);
  for (const auto& entry : their_pages_) uc_mem_unmap(unicorn_, entry.first, page_bytes);
  registers.flags.set_word(flags);
  fpu.top = status >> 11U & 7U;
  fpu.status = status & 0xc7ffU;
  for (unsigned i = 0; i < 8; ++i) {
    cpu::x87::TenBytes bytes;
    std::memcpy(bytes.data(), reals[i].data(), bytes.size());
    fpu.physical[i] = cpu::x87::from_extended(bytes);
  }
  if (error == UC_ERR_OK || error == UC_ERR_FETCH_UNMAPPED || error == UC_ERR_FETCH_PROT) {
    return true;
  }
  // It remembers an exception, and would make a double fault of the next.
  uc_close(unicorn_);
  start_unicorn();
  return false;
}

std::string TwoCores::memory_difference() const {
  for (const auto& [start, page] : their_pages_) {
    const auto [theirs, ours] = std::mismatch(page.begin(), page.end(), memory_.host() + start);
    if (theirs != page.end()) {
      return fmt::format("the byte at {:#x} is {:#x}, not {:#x}", ours - memory_.host(),
                         static_cast<int>(*ours), static_cast<int>(*theirs));
    }
  }
  return "";
}

std::optional<std::string> TwoCores::compare(const Instruction& instruction,
                                             const std::vector<std::uint8_t>& bytes) {
  code_ = std::as_bytes(std::span(bytes));
  their_pages_.clear();
  near_code_ = false;
  const Registers before = random_registers(instruction);
  plant_operand(instruction, before);
  cpu::CodeCache code({}, 0, costs_);
  cpu::Core core(memory_.host(), code, {8, 1}, *this);
  core.registers = before;
  bool completed = true;
  try {
    core.run(0);
  } catch (const cpu::Fault&) {
    completed = false;
  }
  if (near_code_ || shifts_past_its_width(instruction, before) ||
      (completed && core.registers.eip - code_address < bytes.size()))
    return std::nullopt;

  const Registers& ours = core.registers;
  Registers theirs = before;
  if (run_unicorn(instruction, theirs) != completed) {
    return completed ? "only Unicorn faults" : "only we fault";
  }
  if (!completed) return "";
  const std::uint32_t mask = compared_flags & ~undefined_flags(instruction, code_);
  if (ours.general != theirs.general || ours.eip != theirs.eip ||
      ((ours.flags.word() ^ theirs.flags.word()) & mask) != 0) {
    const auto text = [](const Registers& registers) {
      return fmt::format("{:x} eip {:x} flags {:x}",
                         fmt::join(std::span(registers.general).first(8), " "), registers.eip,
                         registers.flags.word());
    };
    return fmt::format("\nfrom {}\nours {}\nnot  {}", text(before), text(ours), text(theirs));
  }
  if (is_any(instruction, {"fnstenv", "fnsave"})) {
    // The core does not keep the last instruction's addresses, which only a trap handler reads.
    for (std::uint32_t i = 12; i < 28; ++i) {
      const std::uint32_t address = address_of(instruction, before) + i;
      their_pages_[address / page_bytes * page_bytes][address % page_bytes] = std::byte{0};
    }
  }
  std::string difference =
      memory_difference() + coprocessor_difference(instruction, ours.fpu, theirs.fpu);
  if (difference.empty()) return difference;
  return fmt::format("{}, from st0 {} st1 {} control {:x}", difference,
                     as_host(before.fpu.physical[before.fpu.slot(0)]),
                     as_host(before.fpu.physical[before.fpu.slot(1)]), before.fpu.control);
}

}  // namespace oldiron::test
