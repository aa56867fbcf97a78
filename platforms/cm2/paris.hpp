#pragma once

#include <optional>
#include <random>

#include "platforms/cm2/grid.hpp"
#include "platforms/cm2/indirect.hpp"
#include "platforms/cm2/instruction.hpp"
#include "platforms/cm2/messages.hpp"
#include "platforms/cm2/microcode.hpp"
#include "platforms/os/address_space.hpp"

namespace oldiron::cm2 {

// Checks Paris instructions and carries them out, counting the sequencer's clocks.
class Paris {
 public:
  struct Config {
    std::uint32_t processors = 0;
    std::uint32_t memory_bits = 0;
    Timing timing;
    Router::Config router;
    std::uint64_t seed = 0;
  };

  Paris(const Config& config, os::AddressSpace& front_end);

  // All three throw cpu::Fault.
  // An instruction that does not reach the sequencer.
  std::uint32_t keep_books(const Instruction& call);
  std::uint32_t execute(const Instruction& call);
  // Pairs of a selected processor's address and its value.
  std::span<const std::uint32_t> probe(std::uint32_t field, std::uint32_t length);

  // The current set. Throws cpu::Fault if there is none.
  Array& array() { return memory().array(); }
  const Meter& meter() const { return meter_; }
  const RouterCounters& router_counters() const { return messages_.counters(); }

 private:
  Memory& memory();
  Bits word_at(std::uint32_t field, std::uint32_t length);
  Bits operand(const Instruction& call, std::size_t index, std::uint32_t length);
  Microcode microcode(const Instruction& call, std::uint32_t length);

  void set_flag(const Instruction& call);
  void compute(const Instruction& call);
  void fill(const Instruction& call);
  void index(const Instruction& call);
  void route(const Instruction& call);
  void move_on_grid(const Instruction& call);
  std::uint32_t answer(const Instruction& call);

  Config config_;
  os::AddressSpace& front_end_;
  Meter meter_;
  std::optional<Memory> memory_;
  Messages messages_;
  Grid grid_;
  Indirect indirect_;
  Column values_;
  std::vector<std::uint32_t> probed_;
  std::mt19937_64 random_;
};

}  // namespace oldiron::cm2
