// Native code against the interpreter, which is itself compared with Unicorn and qemu.

#include <fmt/format.h>

#include <cstdlib>
#include <random>

#include "platforms/cpu/fault.hpp"
#include "platforms/cpu/i386_costs.hpp"
#include "platforms/cpu/native/instructions.hpp"
#include "platforms/cpu/semantics/select.hpp"
#include "tests/support/guests.hpp"

namespace oldiron::cpu {
namespace {

using Bytes = std::vector<std::uint8_t>;

class TranslateAfter {
 public:
  explicit TranslateAfter(const char* runs) { ::setenv("OLDIRON_TRANSLATE_AFTER", runs, 1); }
  TranslateAfter(const TranslateAfter&) = delete;
  TranslateAfter& operator=(const TranslateAfter&) = delete;
  ~TranslateAfter() { ::unsetenv("OLDIRON_TRANSLATE_AFTER"); }
};

// A core whose few lines of memory come and go, and that notes all that it asks of its machine.
class Bench final : private Port {
 public:
  static constexpr std::uint32_t text_address = 0x40000;
  static constexpr std::uint32_t data_bytes = 0x400;

  Bench(const Bytes& text, const CostModel& costs)
      : code_(std::as_bytes(std::span(text)), text_address, costs),
        core_(memory_.data(), code_, {64, 8}, *this, &fetches_) {}

  // All that can be seen of one run from a random state.
  std::string run(unsigned seed) {
    std::mt19937 random(seed);
    for (std::byte& byte : memory_) byte = static_cast<std::byte>(random() % 3 == 0 ? random() : 0);
    for (unsigned index = eax; index <= edi; ++index) {
      const std::array<std::uint32_t, 4> kinds{static_cast<std::uint32_t>(random()),
                                               1U << random() % 32,
                                               static_cast<std::uint32_t>(random() % 16 * 4), 128};
      core_.registers[index] = kinds[index == esp ? 3 : std::min<std::size_t>(random() % 6, 2)];
    }
    core_.registers.flags.set_word(random() & 0x8d5U);
    core_.registers.eip = text_address;
    log_.clear();
    try {
      // At the limit, flags that the next block is about to overwrite may differ.
      if (core_.run(core_.clock() + 300).kind != Trap::none)
        log_ += fmt::format("flags {:x}, ", core_.registers.flags.word());
    } catch (const Fault& fault) {
      log_ += fault.what();  // flags that were about to be overwritten may differ
    }
    const CoreCounters& counts = core_.counters();
    return fmt::format(
        "{} at {:x}; {:x}; {} {} {} {} {} {}; {}", log_, core_.snapshot().eip,
        fmt::join(core_.registers.general, " "), counts.clocks, counts.instructions,
        counts.substituted, counts.fetches, counts.reads, counts.writes,
        std::hash<std::string_view>{}({reinterpret_cast<const char*>(memory_.data()), data_bytes}));
  }

  bool is_native() { return code_.find(text_address)->is_native; }

 private:
  void access(std::uint32_t address, std::uint32_t size, Access kind,
              std::uint64_t clock) override {
    log_ += fmt::format("{:x} {} {} {}, ", address, size, static_cast<int>(kind), clock);
    if (kind != Access::fetch && address > data_bytes - size) throw Fault("no memory");
    (kind == Access::fetch ? fetches_ : core_.filter()).grant(address, kind == Access::write);
  }
  std::span<const std::byte> code_at(std::uint32_t /*address*/) override { throw Fault("no code"); }
  std::uint64_t extend_limit(std::uint64_t /*clock*/) override { throw Fault("too long"); }
  void change_activity(unsigned /*activity*/, std::uint64_t /*clock*/) override {}

  std::array<std::byte, data_bytes> memory_{};
  HitFilter fetches_{16, 4};
  CodeCache code_;
  Core core_;
  std::string log_;
};

// Mostly of those that are translated, with small numbers in them, so that most accesses are
// served.
Bytes random_instruction(std::mt19937& random) {
  for (;;) {
    Bytes bytes;
    if (random() % 6 == 0) bytes.push_back(0x66);
    if (random() % 4 == 0) bytes.push_back(0x0f);
    for (int i = 0; i < 2; ++i) bytes.push_back(static_cast<std::uint8_t>(random()));
    while (bytes.size() < longest_instruction) {
      bytes.push_back(static_cast<std::uint8_t>(random() % 4 == 0 ? random() : 0));
    }
    const std::optional<Instruction> instruction = decode(std::as_bytes(std::span(bytes)), 0);
    if (!instruction) continue;
    const Semantics semantics = select_semantics(*instruction);
    if (semantics.handler == nullptr || instruction->family == Family::x87) continue;
    if (native::recipe_for(*instruction).emit == nullptr &&
        random() % (semantics.ends_block ? 2 : 8) != 0)
      continue;
    bytes.resize(instruction->length);
    return bytes;
  }
}

TEST(NativeCode, DoesWhatTheInterpreterDoesOnRandomBlocks) {
  if (NativeTranslator::threshold() == 0) GTEST_SKIP() << "nothing is translated on this host";
  const I386Costs costs(read_text(resource("platforms/cpu/i386-clocks.csv")), {});
  std::mt19937 random(1993);
  for (int block = 0; block < 20000; ++block) {
    Bytes text;
    for (auto length = 1 + random() % 5; length > 0; --length) {
      std::ranges::copy(random_instruction(random), std::back_inserter(text));
    }
    // A conditional jump back to the start, and then a system call.
    text.insert(text.end(), {static_cast<std::uint8_t>(0x70 + random() % 16),
                             static_cast<std::uint8_t>(-text.size() - 2), 0xcd, 0x80});
    std::optional<TranslateAfter> after("0");
    Bench interpreted(text, costs);
    after.emplace("1");
    Bench translated(text, costs);
    for (unsigned round = 0; round < 4; ++round) {
      const auto seed = static_cast<unsigned>(random());
      ASSERT_EQ(translated.run(seed), interpreted.run(seed))
          << fmt::format("{:02x}", fmt::join(text, " "));
    }
    ASSERT_TRUE(translated.is_native() && !interpreted.is_native());
  }
}

TEST(NativeCode, ChangesNoRecordOnAnyMachine) {
  const test::Guest guest = test::Guest::from_file("library_tour.cpp");
  for (const std::string machine : {"symmetry", "butterfly", "delta"}) {
    const unsigned procs = machine == "delta" ? 1 : 4;
    const auto run_after = [&](const char* runs) {
      const TranslateAfter after(runs);
      RunResult result = guest.run({.procs = procs, .machine = machine});
      result.record.host_seconds = 0;
      return to_json(result.record) + result.console_output;
    };
    EXPECT_EQ(run_after("1"), run_after("0")) << machine;
  }
}

}  // namespace
}  // namespace oldiron::cpu
