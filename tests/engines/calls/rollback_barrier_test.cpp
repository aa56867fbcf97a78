#include "engines/calls/optimistic-window/rollback_barrier.hpp"

#include <gtest/gtest.h>

#include <deque>
#include <map>
#include <random>
#include <vector>

namespace oldiron::optimistic_window {
namespace {

// Nodes with a barrier each, and queues between them that a test empties by hand.
class Nodes {
 public:
  explicit Nodes(unsigned count) : counts_(count), passed_(count) {
    for (unsigned node = 0; node < count; ++node) barriers_.emplace_back(node, count);
  }

  void send_work(unsigned from, unsigned to) {
    ++counts_[from].sent;
    queues[{from, to}].emplace_back();
  }

  void idle(unsigned node) {
    if (passed_[node]) return;
    passed_[node] = barriers_[node].advance(counts_[node],
                                            [&](unsigned to, const RollbackBarrier::Token& token) {
                                              queues[{node, to}].emplace_back(token);
                                            });
  }

  // Returns whether it was work.
  bool deliver(unsigned from, unsigned to) {
    const std::optional<RollbackBarrier::Token> token = queues[{from, to}].at(0);
    queues[{from, to}].pop_front();
    if (token) {
      barriers_[to].receive(*token);
    } else {
      ++counts_[to].handled;
    }
    return !token;
  }

  std::ptrdiff_t passed() const { return std::count(passed_.begin(), passed_.end(), true); }

  std::map<std::pair<unsigned, unsigned>, std::deque<std::optional<RollbackBarrier::Token>>> queues;

 private:
  std::vector<RollbackBarrier> barriers_;
  std::vector<RollbackBarrier::Counts> counts_;
  std::vector<bool> passed_;
};

// Node 2 joins with nothing sent. Then work from node 1 makes it send two messages, of which node 0
// handles one before it joins. The round's sum is one sent and one handled, with one on its way.
TEST(RollbackBarrier, OneRoundWithEqualCountsIsNotEnough) {
  Nodes nodes(3);
  nodes.idle(2);
  nodes.send_work(1, 2);
  nodes.idle(1);
  nodes.deliver(1, 2);
  nodes.send_work(2, 0);
  nodes.send_work(2, 1);
  nodes.deliver(2, 0);
  ASSERT_TRUE(nodes.deliver(2, 0));
  const auto pass_tokens = [&] {
    for (int sweep = 0; sweep < 20; ++sweep) {
      for (const auto& [from, to] : {std::pair{0U, 1U}, {1U, 0U}, {0U, 2U}, {2U, 0U}}) {
        if (!nodes.queues[{from, to}].empty()) nodes.deliver(from, to);
        nodes.idle(to);
      }
    }
  };
  pass_tokens();
  EXPECT_EQ(nodes.passed(), 0);
  ASSERT_TRUE(nodes.deliver(2, 1));
  pass_tokens();
  EXPECT_EQ(nodes.passed(), 3);
}

TEST(RollbackBarrier, NobodyPassesWhileWorkIsOnItsWayAndThenAllDo) {
  std::mt19937 random(2);
  for (int run = 0; run < 3000; ++run) {
    const unsigned count = 2 + random() % 10;  // a lone node sends no messages
    Nodes nodes(count);
    int work_on_its_way = 0;
    const auto maybe_send = [&](unsigned node) {
      for (; random() % 9 < 4; ++work_on_its_way) nodes.send_work(node, random() % count);
    };
    for (unsigned node = 0; node < count; ++node) maybe_send(node);
    for (int step = 0; step < 1000000 && nodes.passed() < count; ++step) {
      const unsigned from = random() % count;
      const unsigned to = random() % count;
      if (!nodes.queues[{from, to}].empty() && nodes.deliver(from, to)) {
        --work_on_its_way;
        maybe_send(to);
      }
      nodes.idle(to);
      ASSERT_TRUE(nodes.passed() == 0 || work_on_its_way == 0);
    }
    ASSERT_EQ(nodes.passed(), count);
  }
}

}  // namespace
}  // namespace oldiron::optimistic_window
