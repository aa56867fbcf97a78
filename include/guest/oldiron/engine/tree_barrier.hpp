#pragma once

#include <array>
#include <bit>
#include <span>

#include <oldiron/engine/shared.hpp>

namespace oldiron::pdes {

// One processor's part of a combining-tree barrier, in its own memory, where it spins. The tree is
// binomial: processor p hears from p + 1, p + 2, p + 4, ... up to its lowest set bit.
template <class Value>
class TreeBarrier {
 public:
  // `all` has every processor's part. Returns the combination of all their values.
  template <class Combine>
  Value all_reduce(std::span<TreeBarrier* const> all, unsigned id, Value value, Combine combine) {
    const unsigned round = ++rounds_;
    unsigned level = 0;
    for (; (id >> level & 1U) == 0 && id + (1U << level) < all.size(); ++level) {
      value = combine(value, from_children_[level].await(round));
    }
    if (id != 0) {
      all[id & (id - 1)]->from_children_[std::countr_zero(id)].post(value, round);
      value = from_parent_.await(round);
    }
    while (level-- > 0) all[id + (1U << level)]->from_parent_.post(value, round);
    return value;
  }

  [[deprecated("call all_reduce")]] Value meet(std::span<TreeBarrier* const> all, unsigned id,
                                               Value value, auto combine) {
    return all_reduce(all, id, value, combine);
  }

 private:
  struct alignas(cache_line) Slot {
    void post(const Value& posted, unsigned its_round) {
      value = posted;
      round.store(its_round);
    }
    Value await(unsigned wanted) const {
      while (round.load() != wanted) {
      }
      acquire();
      return value;
    }

    Value value{};
    Shared<unsigned> round;
  };

  std::array<Slot, 8> from_children_;
  Slot from_parent_;
  unsigned rounds_ = 0;
};

}  // namespace oldiron::pdes
