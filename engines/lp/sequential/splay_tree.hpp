#pragma once

#include <utility>

namespace oldiron::sequential {

// A priority queue after Sleator and Tarjan 1985. A node has `left`, `right` and `<`. Of equal
// nodes, the one inserted first comes out first.
template <class Node>
class SplayTree {
 public:
  bool empty() const { return root_ == nullptr; }

  // Splays from the top down, parting the tree into what goes before the node and what after.
  void insert(Node* node) {
    Node** before = &node->left;
    Node** after = &node->right;
    for (Node* rest = root_; rest != nullptr;) {
      if (*node < *rest) {
        if (rest->left != nullptr && *node < *rest->left) rest = rotate_right(rest);
        *after = rest;
        after = &rest->left;
        rest = rest->left;
      } else {
        if (rest->right != nullptr && !(*node < *rest->right)) rest = rotate_left(rest);
        *before = rest;
        before = &rest->right;
        rest = rest->right;
      }
    }
    *before = *after = nullptr;
    root_ = node;
  }

  // Halves the length of the leftmost path on its way down.
  Node* remove_first() {
    Node** link = &root_;
    while ((*link)->left != nullptr) {
      *link = rotate_right(*link);
      if ((*link)->left == nullptr) break;
      link = &(*link)->left;
    }
    return std::exchange(*link, (*link)->right);
  }

 private:
  static Node* rotate_right(Node* top) {
    Node* child = top->left;
    top->left = std::exchange(child->right, top);
    return child;
  }
  static Node* rotate_left(Node* top) {
    Node* child = top->right;
    top->right = std::exchange(child->left, top);
    return child;
  }

  Node* root_ = nullptr;
};

}  // namespace oldiron::sequential
