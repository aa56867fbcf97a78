#pragma once

#include <unicorn/unicorn.h>

#include <map>
#include <optional>
#include <random>
#include <string>
#include <vector>

#include "platforms/cpu/core.hpp"
#include "platforms/cpu/i386_costs.hpp"
#include "platforms/os/address_space.hpp"

namespace oldiron::test {

// Our core and Unicorn, which run one instruction from the same random state.
class TwoCores : private cpu::Port {
 public:
  static constexpr std::uint32_t code_address = 0x12340000;

  TwoCores();
  TwoCores(const TwoCores&) = delete;
  TwoCores& operator=(const TwoCores&) = delete;
  ~TwoCores() override;

  std::mt19937 random{1993};
  // Random, with a liking for the edges of ranges.
  std::uint32_t operand();

  // How the two differ afterwards, if at all. Nothing where the outcome is undefined.
  std::optional<std::string> compare(const cpu::Instruction& instruction,
                                     const std::vector<std::uint8_t>& bytes);

 private:
  static constexpr std::uint32_t page_bytes = os::AddressSpace::page_bytes;
  using Page = std::array<std::byte, page_bytes>;

  void access(std::uint32_t address, std::uint32_t size, cpu::Access kind,
              std::uint64_t clock) override;
  std::span<const std::byte> code_at(std::uint32_t /*address*/) override { return code_; }
  std::uint64_t extend_limit(std::uint64_t /*clock*/) override { return 0; }
  void change_activity(unsigned /*activity*/, std::uint64_t /*clock*/) override {}

  cpu::Registers random_registers(const cpu::Instruction& instruction);
  cpu::x87::Real random_real();
  void keep_to_what_unicorn_does_right(const cpu::Instruction& instruction, cpu::x87::State& fpu);
  void plant_operand(const cpu::Instruction& instruction, const cpu::Registers& registers);
  bool run_unicorn(const cpu::Instruction& instruction, cpu::Registers& registers);
  void start_unicorn();
  std::string memory_difference() const;

  os::AddressSpace memory_{1U << 30U};
  cpu::I386Costs costs_;
  std::span<const std::byte> code_;
  std::map<std::uint32_t, Page> their_pages_;
  std::vector<std::uint32_t> noise_;
  bool near_code_ = false;
  uc_engine* unicorn_ = nullptr;
};

}  // namespace oldiron::test
