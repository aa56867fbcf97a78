// The orders that make a lock-free search unsafe. In each scene LP 0 holds a message that it must
// not serve, because an earlier one is on its way. The real engine's writes are played among the
// real search's reads; then the same writes in a wrong order show that the scene can fail.

#include <gtest/gtest.h>

#include <algorithm>
#include <map>

#include "engines/lp/common/shared_network.hpp"
#include "engines/lp/dai/bound_search.hpp"
#include "engines/lp/dai/narrow_search.hpp"
#include "engines/lp/dai/serve.hpp"
#include "tests/support/interleaving.hpp"

namespace oldiron::dai {
namespace {

using pdes::LpId;
using test::Interleaving;
using Script = Interleaving::Script;

// Each LP sends its first messages, and then answers its nth event with its nth step.
struct Puppets {
  struct Step {
    unsigned output;
    Time time;
    Time busy_until = 0;
  };
  struct State {
    std::size_t served = 0;
  };
  struct Message {};
  static constexpr bool interchangeable_ties = true;

  explicit Puppets(const pdes::Setup& /*setup*/) {}
  Time lookahead(LpId /*lp*/) const { return least_delay; }
  void start(auto& lp, State& /*state*/) const {
    if (!first.contains(lp.id())) return;
    for (const Step& step : first.at(lp.id())) lp.send(step.output, step.time, Message{});
    if (lp.id() == source) lp.busy_until(1000);
  }
  void handle(auto& lp, State& state, const Message& message) const {
    const Step& step = steps.at(lp.id()).at(state.served++);
    lp.send(step.output, step.time, message);
    lp.busy_until(std::max(step.busy_until, lp.now()));
  }

  LpId source = 0;  // whose clock is far ahead, so that it holds nobody up
  Time least_delay = 0;
  std::map<LpId, std::vector<Step>> first;
  std::map<LpId, std::vector<Step>> steps;
};

using Network = pdes::SharedNetwork<Puppets, Interleaving::Cell>;

template <class Search>
class LockFreeSearch : public testing::Test {
 protected:
  void set_scene(std::size_t lps, std::vector<pdes::Setup::Channel> channels,
                 const std::vector<LpId>& serving) {
    model_.source = static_cast<LpId>(lps - 1);
    network_ = std::make_unique<Network>(
        model_,
        pdes::Setup{.owners = std::vector<std::uint32_t>(lps), .channels = std::move(channels)});
    recorded_ = Interleaving::record([&] {
      for (const LpId id : serving) serve_actively(*network_, lp(id), Network::earliest(lp(id)));
    });
  }

  Network::Lp& lp(LpId id) { return network_->lps()[id]; }

  // LP 0's first message should be the one stamped `right`.
  std::size_t wrong_runs(const Script& played, Time right) {
    struct Served {
      Time time;
    };
    return Interleaving::count_wrong(recorded_, played, [&] {
      try {
        Search(*network_).serve_while_safe(lp(0), pdes::never,
                                           [](auto event) { throw Served{event.time}; });
      } catch (const Served& served) {
        return served.time != right;
      }
      return false;
    });
  }

  // The order of the writes of one event.
  enum Write : std::uint8_t {
    activate,
    clock_to_now,
    timestamp,
    count_sent,
    clock_to_end,
    count_removed,
    deactivate
  };

  Script moved(Write write, Write before) const {
    Script script = recorded_;
    std::rotate(script.begin() + before, script.begin() + write, script.begin() + write + 1);
    return script;
  }

  // LP 0 holds a message stamped 14. Its parent serves one stamped 5 and sends it on, stamped 13.
  void parent_sends_an_earlier_message() {
    model_.least_delay = 3;
    model_.first[2] = {{0, 14}, {1, 5}};
    model_.steps[1] = {{0, 13, 13}};
    set_scene(3, {{2, 0}, {2, 1}, {1, 0}}, {1});
    ASSERT_EQ(recorded_.size(), deactivate + 1);
  }

  Puppets model_{{}};
  std::unique_ptr<Network> network_;
  Script recorded_;
};

using Searches =
    testing::Types<NarrowSearch<Network>, BoundSearch<Network, true>, BoundSearch<Network, false>>;
TYPED_TEST_SUITE(LockFreeSearch, Searches);

// Fails without the second read of the channel, or if the message is chosen before the horizon.
TYPED_TEST(LockFreeSearch, SeesWhatAParentSentBeforeMovingOn) {
  this->parent_sends_an_earlier_message();
  EXPECT_EQ(this->wrong_runs(this->recorded_, 13), 0);
}

TYPED_TEST(LockFreeSearch, WouldFailIfTheClockMovedBeforeTheSend) {
  this->parent_sends_an_earlier_message();
  EXPECT_GT(this->wrong_runs(this->moved(this->clock_to_end, this->timestamp), 13), 0);
}

TYPED_TEST(LockFreeSearch, WouldFailIfTheInputWereRemovedBeforeTheSend) {
  this->parent_sends_an_earlier_message();
  EXPECT_GT(this->wrong_runs(this->moved(this->count_removed, this->timestamp), 13), 0);
}

TYPED_TEST(LockFreeSearch, WouldFailIfAMessageWereCountedBeforeItWasWritten) {
  this->parent_sends_an_earlier_message();
  EXPECT_GT(this->wrong_runs(this->moved(this->count_sent, this->timestamp), 13), 0);
}

// Fails without the second read deeper in the search.
TYPED_TEST(LockFreeSearch, SeesWhatAGrandparentSentBeforeMovingOn) {
  this->model_.first[3] = {{0, 14}, {1, 5}};
  this->model_.steps = {{2, {{0, 6, 20}}}, {1, {{0, 7, 20}}}};
  this->set_scene(4, {{3, 0}, {3, 2}, {2, 1}, {1, 0}}, {2, 1});
  EXPECT_EQ(this->wrong_runs(this->recorded_, 7), 0);
}

// A job slips behind the search. LP 1 is on the stack and hears from LPs 2 and 3, and LP 2 from
// LP 1. The search finds LP 2 waiting for LP 1 alone; then the job goes from LP 3 through LP 1 to
// LP 2, from where it can still come back. Fails without the Set, or with a count read too late.
TYPED_TEST(LockFreeSearch, SeesWhatAnLpOnItsStackSentRoundACycle) {
  this->model_.first[4] = {{0, 14}, {1, 5}};
  this->model_.steps = {{3, {{0, 6, 20}}}, {1, {{1, 7}}}};
  this->set_scene(5, {{4, 0}, {4, 3}, {1, 0}, {2, 1}, {3, 1}, {1, 2}}, {3, 1});
  EXPECT_EQ(this->wrong_runs(this->recorded_, pdes::never), 0);
}

TYPED_TEST(LockFreeSearch, AcceptsAMessageThatACycleOfEmptyChannelsCannotOvertake) {
  this->model_.first[3] = {{0, 14}};
  this->set_scene(4, {{3, 0}, {1, 0}, {2, 1}, {1, 2}, {0, 2}}, {});
  EXPECT_EQ(this->wrong_runs(this->recorded_, pdes::never), 1);
}

// Fails without the retry in peek, as the receiver's own look, which has none, shows.
TEST(Channel, APeekIsNotFooledByASlotThatIsUsedAgain) {
  pdes::Channel<Puppets::Message, Interleaving::Cell> channel;
  for (const Time time : {1, 2, 3, 4}) channel.send(time, {});
  const Script script = Interleaving::record([&] {
    channel.remove();
    channel.send(99, {});
    channel.send(99, {});  // outgrows its ring
  });
  EXPECT_EQ(Interleaving::count_wrong(script, script,
                                      [&] {
                                        const Time head = channel.peek().head;
                                        return head != 1 && head != 2;
                                      }),
            0);
  EXPECT_GT(
      Interleaving::count_wrong(script, script, [&] { return channel.peek_own().head == 99; }), 0);
  for (const Interleaving::Write& write : script) write.apply();
}

}  // namespace
}  // namespace oldiron::dai
