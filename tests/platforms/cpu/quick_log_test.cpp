#include "platforms/cpu/x87/quick_log.hpp"

#include <gtest/gtest.h>

#include <random>

namespace oldiron::cpu::x87 {
namespace {

TEST(QuickLog, GivesEveryBitOfTheQuadruplePrecisionResultOrNone) {
  constexpr int count = 100'000;
  std::mt19937_64 random(1);
  const auto real = [&](int exponent, bool negative) {
    const std::uint64_t bits = random() % 4 == 0 ? random() << random() % 64 : random();
    return Real{bits | Real::integer_bit, exponent, Real::Kind::finite, negative};
  };
  int answered = 0;
  for (int trial = 0; trial < count; ++trial) {
    const bool plus_one = trial % 2 == 0;
    const Real y = real(static_cast<int>(random() % 9) - 4, random() % 2 == 0);
    const Real x =
        plus_one
            ? real(-2 - static_cast<int>(random() % 9), random() % 2 == 0)
            : real(static_cast<int>(random() % 2 == 0 ? random() % 5 : random() % 999) - 3, false);
    Environment quickly{.rounding = static_cast<Rounding>(random() % 4)};
    Environment slowly = quickly;
    const std::optional<Real> quick = quick_times_log2(y, x, plus_one, quickly);
    if (!quick) continue;
    ++answered;
    ASSERT_TRUE(*quick == slow_times_log2(y, x, plus_one, slowly)) << trial;
    ASSERT_EQ(quickly.raised, slowly.raised);
  }
  EXPECT_GT(answered, count * 9 / 10);
}

}  // namespace
}  // namespace oldiron::cpu::x87
