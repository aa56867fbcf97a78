#include "engines/lp/sequential/splay_tree.hpp"

#include <gtest/gtest.h>

#include <deque>
#include <map>
#include <random>

namespace oldiron::sequential {
namespace {

struct Node {
  unsigned key;
  Node* left = nullptr;
  Node* right = nullptr;

  bool operator<(const Node& other) const { return key < other.key; }
};

TEST(SplayTree, GivesTheOrderOfAMultimap) {
  std::mt19937 random(1);
  std::deque<Node> nodes;
  SplayTree<Node> tree;
  std::multimap<unsigned, Node*> expected;
  for (int step = 0; step < 20000 || !expected.empty(); ++step) {
    if (step < 20000 && (expected.empty() || random() % 5 < 3)) {
      Node* node = &nodes.emplace_back(Node{static_cast<unsigned>(random() % 50)});
      tree.insert(node);
      expected.emplace(node->key, node);
    } else {
      ASSERT_EQ(tree.remove_first(), expected.begin()->second);
      expected.erase(expected.begin());
    }
    ASSERT_EQ(tree.empty(), expected.empty());
  }
}

}  // namespace
}  // namespace oldiron::sequential
