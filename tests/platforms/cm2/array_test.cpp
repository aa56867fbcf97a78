// The host's vector code against processors that take one bit cycle at a time, and the router.

#include <gtest/gtest.h>
#include <hwy/targets.h>

#include <algorithm>
#include <numeric>
#include <random>

#include "platforms/cm2/column.hpp"
#include "platforms/cm2/field.hpp"
#include "platforms/cm2/router.hpp"

namespace oldiron::cm2 {
namespace {

constexpr unsigned memory_bits = 32;

// A sweep with its operands as addresses; a negative one is no address.
struct PlainSweep {
  Sweep sweep;
  std::array<int, 3> addresses;  // to, a and b
};

struct PlainProcessor {
  std::uint32_t memory = 0;
  std::array<bool, 6> flags{false, true, true};

  bool& flag(Flag which) { return flags[static_cast<std::size_t>(which)]; }

  // Returns its clocks.
  unsigned bit_cycle(const PlainSweep& plain, unsigned cycle) {
    const Sweep& sweep = plain.sweep;
    unsigned clocks = 1;
    const auto load = [&](int address, const Bits& bits) -> unsigned {
      if (address < 0) return bits.constant >> cycle & 1;
      ++clocks;
      return memory >> (address + bits.step * static_cast<int>(cycle)) & 1U;
    };
    const bool writes_flag = sweep.flag_out != Flag::zero;
    const unsigned row =
        load(plain.addresses[1], sweep.a) + 2 * load(plain.addresses[2], sweep.b) +
        4 * unsigned{flag(cycle > 0 && writes_flag ? sweep.flag_out : sweep.flag_in)};
    if (sweep.where != Where::everywhere && !flag(Flag::context)) return clocks;
    if (sweep.where == Where::gated && !flag(Flag::gate)) return clocks;
    if (plain.addresses[0] >= 0) {
      const std::uint32_t bit = 1U
                                << (plain.addresses[0] + sweep.to.step * static_cast<int>(cycle));
      memory = (sweep.memory_table >> row & 1) != 0 ? memory | bit : memory & ~bit;
    }
    if (writes_flag) flag(sweep.flag_out) = (sweep.flag_table >> row & 1) != 0;
    return clocks;
  }
};

PlainSweep random_sweep(std::mt19937& random, Bits memory) {
  const auto below = [&](unsigned limit) { return static_cast<int>(random() % limit); };
  PlainSweep plain{};
  Sweep& sweep = plain.sweep;
  const std::array operands{&sweep.to, &sweep.a, &sweep.b};
  for (std::size_t i = 0; i < operands.size(); ++i) {
    const int address = plain.addresses[i] = below(4) == 0 ? -1 : 8 + below(16);
    *operands[i] = address < 0 ? Bits::of(below(256)) : (memory + address).stepping(below(3) - 1);
  }
  sweep.memory_table = below(256);
  sweep.flag_table = below(256);
  // Those of the microcode's arithmetic have code of their own.
  if (below(2) == 0) {
    using input::a, input::b, input::flag;
    sweep.memory_table =
        std::array{a, a ^ b ^ flag, a ^ ~b ^ flag, (flag & a) | (~flag & b)}[below(4)];
    sweep.flag_table = std::array{a,
                                  majority(a, b, flag),
                                  majority(~a, b, flag),
                                  majority(a, ~b, flag),
                                  flag & ~(a ^ b),
                                  flag | (a ^ b)}[below(6)];
  }
  sweep.flag_in = static_cast<Flag>(below(6));
  sweep.flag_out =
      std::array{Flag::zero, Flag::context, Flag::test, Flag::carry, Flag::gate}[below(5)];
  sweep.where = static_cast<Where>(below(3));
  // The microcode changes a flag that it runs under only in a single cycle.
  const bool is_condition = sweep.flag_out == Flag::context ||
                            (sweep.flag_out == Flag::gate && sweep.where == Where::gated);
  sweep.cycles = is_condition ? 1 : 1 + below(8);
  return plain;
}

void compare_with_plain_processors(std::mt19937& random) {
  const Timing timing;
  Meter meter;
  Array array(Geometry({2048}, 1024), timing, meter);
  Field field(array, memory_bits);
  const Bits memory = field.bits(0, memory_bits);
  std::vector<PlainProcessor> plain(array.geometry.processors());
  Column values;
  values.shape(array, memory_bits);
  std::uint64_t clocks = 0;
  for (unsigned round = 0; round < 600; ++round) {
    // Whole tiles are alike at times, so that their context goes off together.
    for (std::uint32_t p = 0; round % 6 == 0 && p < plain.size(); ++p) {
      values.at(p) = plain[p].memory =
          (p / tile_processors + round / 6) % 3 == 0 ? round : random();
    }
    if (round % 6 == 0) values.write(memory, array.everyone());
    const PlainSweep sweep = random_sweep(random, memory);
    array.execute(sweep.sweep);
    for (unsigned cycle = 0; cycle < sweep.sweep.cycles; ++cycle) {
      unsigned each = 0;
      for (PlainProcessor& processor : plain) each = processor.bit_cycle(sweep, cycle);
      clocks += std::uint64_t{each} * array.geometry.banks();
    }
    ASSERT_EQ(meter.total(), clocks);
    values.read(array, memory, memory_bits, array.everyone());
    for (std::uint32_t p = 0; p < plain.size(); ++p) {
      ASSERT_EQ(values.at(p), plain[p].memory) << "round " << round << ", processor " << p;
      ASSERT_EQ(memory.in_tile(p / tile_processors)[9][p % tile_processors],
                (plain[p].memory >> 9U & 1U) != 0);
      ASSERT_EQ(array.selected().has(p), plain[p].flag(Flag::context));
    }
  }
}

TEST(Cm2Array, SweepsGiveTheBitsAndClocksOfSingleBitCyclesOnEveryInstructionSet) {
  std::mt19937 random(1);
  for (const std::int64_t target : hwy::SupportedAndGeneratedTargets()) {
    SCOPED_TRACE(hwy::TargetName(target));
    hwy::SetSupportedTargetsForTest(target);
    compare_with_plain_processors(random);
  }
  hwy::SetSupportedTargetsForTest(0);
}

using Message = Router::Message;

Message message(std::uint32_t sender, std::uint32_t receiver) {
  return {static_cast<std::uint16_t>(sender / 16), static_cast<std::uint16_t>(receiver / 16),
          sender, receiver};
}

class Cm2Router : public testing::Test {
 protected:
  std::uint64_t route_permutation(unsigned percent) {
    std::mt19937 random(percent);
    std::vector<std::uint32_t> receivers(65536);
    std::iota(receivers.begin(), receivers.end(), 0);
    std::ranges::shuffle(receivers, random);
    for (std::uint32_t sender = 0; sender < receivers.size(); ++sender) {
      if (random() % 100 < percent) messages.push_back(message(sender, receivers[sender]));
    }
    return router.route(messages, true);
  }

  Router router{{.dimensions = 12, .injections = 4, .buffers = 5}};
  std::vector<Message> messages;
};

TEST_F(Cm2Router, ALoneMessageCrossesTheWholeCubeInOnePetitCycle) {
  messages = {message(0, 65535)};
  EXPECT_EQ(router.route(messages, false), 1);
  EXPECT_EQ(router.counters().hops, 12);
}

TEST_F(Cm2Router, AWireTakesOneMessageInAPetitCycleOldestFirst) {
  for (std::uint32_t i = 0; i < 4; ++i) messages.push_back(message(i, 16 + i));
  EXPECT_EQ(router.route(messages, false), 4);
  EXPECT_TRUE(std::ranges::is_sorted(messages, {}, &Message::sender));
}

TEST_F(Cm2Router, ItTakesFourMessagesAtATimeFromItsChip) {
  for (std::uint32_t i = 0; i < 16; ++i) messages.push_back(message(i, 15 - i));
  EXPECT_EQ(router.route(messages, false), 4);
  EXPECT_EQ(router.counters().hops, 0);
}

TEST_F(Cm2Router, AFullPermutationTakesAboutThirteenPetitCyclesAndEveryMessageArrives) {
  EXPECT_NEAR(route_permutation(100), 13, 1);
  EXPECT_GT(router.counters().misroutes, 0);
  ASSERT_EQ(messages.size(), 65536);
  std::ranges::sort(messages, {}, &Message::sender);
  for (std::uint32_t i = 0; i < messages.size(); ++i) {
    ASSERT_EQ(messages[i].sender, i);
    ASSERT_EQ(messages[i].at, messages[i].receiver / 16);
  }
}

TEST_F(Cm2Router, ATenthOfTheLoadTakesFourOrFive) { EXPECT_NEAR(route_permutation(10), 4.5, 0.5); }

TEST_F(Cm2Router, AHundredthTakesTwoOrThree) { EXPECT_NEAR(route_permutation(1), 2.5, 0.5); }

TEST_F(Cm2Router, TheVectorCodeTakesThePathsOfSingleMessagesOnEveryInstructionSet) {
  std::mt19937 random(1);
  for (const std::int64_t target : hwy::SupportedAndGeneratedTargets()) {
    hwy::SetSupportedTargetsForTest(target);
    for (unsigned buffers = 2; buffers < 8; ++buffers) {
      const Router::Config config{8 + buffers % 3, 1 + buffers % 4, buffers, false};
      Router in_rows(config);
      Router one_by_one(config);
      for (const unsigned spacing : {1, 3, 40}) {
        messages.clear();
        for (std::uint32_t i = 0; i < 3000; i += 1 + random() % spacing)
          messages.push_back(message(i, random() % 3000));
        std::vector<Message> again = messages;
        ASSERT_EQ(in_rows.route(messages, false), one_by_one.route(again, true));
        ASSERT_EQ(in_rows.counters().hops, one_by_one.counters().hops);
        ASSERT_EQ(in_rows.counters().misroutes, one_by_one.counters().misroutes);
      }
    }
  }
  hwy::SetSupportedTargetsForTest(0);
}

TEST_F(Cm2Router, CombiningMakesAHotSpotCheap) {
  for (std::uint32_t i = 0; i < 1024; ++i) messages.push_back(message(i, 0));
  std::vector<Message> again = messages;
  EXPECT_EQ(router.route(messages, true), 4);
  // Without it, no more can be delivered in a petit cycle than the router holds.
  EXPECT_GE(Router({.dimensions = 12, .injections = 4, .buffers = 5, .combines = false})
                .route(again, true),
            1024 / 5);
}

}  // namespace
}  // namespace oldiron::cm2
