#include <gmock/gmock.h>

#include <deque>
#include <map>
#include <random>

#include "tests/support/systemc_test.hpp"

namespace oldiron {
namespace {

using testing::ElementsAre;

class AnAgenda : public test::SystemcTest {
 protected:
  Timer& timer(Turn turn, unsigned index, const std::string& name) {
    return timers_.emplace_back(rank_of(turn, index), [this, name] { served_.push_back(name); });
  }

  std::deque<Timer> timers_;
  std::vector<std::string> served_;
};

TEST_F(AnAgenda, ServesSimultaneousEventsByKindAndIndexHoweverTheyWereEntered) {
  timer(Turn::bus, 0, "bus").set(5);
  timer(Turn::processor, 7, "processor 7").set(5);
  timer(Turn::network, 0, "network").set(5);
  timer(Turn::processor, 2, "processor 2").set(5);
  timer(Turn::interface, 0, "interface").set(5);
  timer(Turn::alarm, 3, "alarm").set(5);
  timer(Turn::device, 0, "earlier").set(4);
  Agenda::current().serve_until();
  EXPECT_THAT(served_, ElementsAre("earlier", "alarm", "processor 2", "processor 7", "interface",
                                   "network", "bus"));
}

TEST_F(AnAgenda, LetsSystemCsProcessesGoFirstAtAnInstant) {
  timer(Turn::alarm, 0, "alarm").set(microsecond);
  const test::SystemcThread device("device", [&] {
    sc_core::wait(1, sc_core::SC_US);
    sc_core::wait(sc_core::SC_ZERO_TIME);
    served_.emplace_back("device");
  });
  Agenda::current().serve_until();
  EXPECT_THAT(served_, ElementsAre("device", "alarm"));
}

TEST_F(AnAgenda, AgreesWithASortedMapUnderRandomChanges) {
  constexpr unsigned count = 37;
  std::mt19937 random(1);
  std::map<unsigned, Picoseconds> due;
  for (unsigned index = 0; index < count; ++index) {
    timer(Turn::processor, index, std::to_string(index)).set(due[index] = random() % 20);
  }
  for (Picoseconds now = 0; now < 2000; now += 4) {
    const unsigned index = random() % count;
    if (random() % 4 == 0) {
      timers_[index].cancel();
      due.erase(index);
    } else {
      const Picoseconds time = now + random() % 200;
      timers_[index].set(time);
      due[index] = due.contains(index) ? std::min(due[index], time) : time;
    }
    std::vector<std::string> expected;
    for (Picoseconds time = now; time < now + 4; ++time) {
      std::erase_if(due, [&](const auto& entry) {
        if (entry.second == time) expected.push_back(std::to_string(entry.first));
        return entry.second == time;
      });
    }
    Agenda::current().run_until(now + 4);
    ASSERT_EQ(std::exchange(served_, {}), expected) << now;
  }
}

}  // namespace
}  // namespace oldiron
