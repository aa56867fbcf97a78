#pragma once

// The two-level scheduling queue of Konas and Yew 1995, Fig. 1. Each processor has one, and only
// it adds to it.

#include <array>
#include <oldiron/model.hpp>

#include <oldiron/engine/local_memory.hpp>

namespace oldiron::self_scheduled {

using pdes::Time;

struct Activation {
  Activation* next;
  void* lp;
  Activation* made_before;  // for the same node, whatever list it is on by now
};

// A list of activated LPs, from which any processor may take during their step.
struct Entry {
  void add(Activation* activation) {
    activation->next = head.load();
    if (activation->next == nullptr) tail = activation;
    head.store(activation);
  }

  // "Acquire and delete the first such LP." Null if there is none.
  void* take() {
    if (head.load() == nullptr) return nullptr;
    S_LOCK(&lock);
    const Activation* first = head.load();
    if (first != nullptr) head.store(first->next);
    S_UNLOCK(&lock);
    return first == nullptr ? nullptr : first->lp;
  }

  // The same, from a list that no other processor looks at.
  void* take_alone() {
    const Activation* first = head.load();
    if (first == nullptr) return nullptr;
    head.store(first->next);
    return first->lp;
  }

  // Moves the other's LPs to the end of these, for a step that has not begun.
  void combine(Entry& other) {
    Activation* const others = other.head.load();
    if (others == nullptr) return;
    if (head.load() == nullptr) {
      head.store(others);
    } else {
      tail->next = others;
    }
    tail = other.tail;
    other.head.store(nullptr);
  }

  pdes::Shared<Activation*> head;
  Activation* tail = nullptr;
  slock_t lock = L_UNLOCKED;
};

// All that one processor has activated for one time. Its entries follow it.
struct alignas(pdes::cache_line) Node {
  Entry* entries() { return reinterpret_cast<Entry*>(this + 1); }

  Time time = 0;
  Node* later = nullptr;
  Activation* last_made = nullptr;
  Activation* first_made = nullptr;
};

class SchedulingQueue {
 public:
  SchedulingQueue(pdes::LocalMemory& memory, unsigned entries)
      : memory_(memory), entries_(entries) {}

  Node* first() const { return first_; }

  void activate(void* lp, Time time, unsigned entry) {
    Node*& slot = wheel_[static_cast<unsigned>(time) % wheel_.size()];
    if (slot == nullptr || slot->time != time) slot = find_or_insert(time);
    if (free_activations_ == nullptr) free_activations_ = memory_.make<Activation>();
    Activation* activation = std::exchange(free_activations_, free_activations_->made_before);
    activation->lp = lp;
    activation->made_before = std::exchange(slot->last_made, activation);
    if (activation->made_before == nullptr) slot->first_made = activation;
    slot->entries()[entry].add(activation);
  }

  // Once every processor has finished the last step. What is activated for `now` from here on is
  // for a further step. Returns the node for this one, if there is any.
  Node* begin_step(Time now) {
    if (current_ != nullptr) recycle(std::exchange(current_, nullptr));
    if (first_ == nullptr || first_->time != now) return nullptr;
    current_ = std::exchange(first_, first_->later);
    if (Node*& slot = wheel_[static_cast<unsigned>(now) % wheel_.size()]; slot == current_)
      slot = nullptr;
    return current_;
  }

 private:
  [[gnu::noinline]] Node* find_or_insert(Time time) {
    Node** place = &first_;
    while (*place != nullptr && (*place)->time < time) place = &(*place)->later;
    if (*place != nullptr && (*place)->time == time) return *place;
    void* room = free_nodes_ != nullptr
                     ? std::exchange(free_nodes_, free_nodes_->later)
                     : memory_.allocate(sizeof(Node) + entries_ * sizeof(Entry), alignof(Node));
    Node* node = *place = new (room) Node{time, *place};
    std::uninitialized_value_construct_n(node->entries(), entries_);
    return node;
  }

  // A node's activation records are freed together, whichever processors ran them.
  void recycle(Node* node) {
    node->first_made->made_before = std::exchange(free_activations_, node->last_made);
    node->later = std::exchange(free_nodes_, node);
  }

  pdes::LocalMemory& memory_;
  unsigned entries_;
  std::array<Node*, 64> wheel_{};
  Node* first_ = nullptr;
  Node* current_ = nullptr;
  Node* free_nodes_ = nullptr;
  Activation* free_activations_ = nullptr;
};

}  // namespace oldiron::self_scheduled
