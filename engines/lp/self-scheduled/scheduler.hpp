#pragma once

// One processor's scheduler: Fig. 2 of Konas and Yew 1995, and its variants.

#include <oldiron.h>

#include <oldiron/engine/tree_barrier.hpp>
#include "scheduling_queue.hpp"

namespace oldiron::self_scheduled {

enum class Queue : std::uint8_t { unbalanced, search, combining, two_list };

class Scheduler {
 public:
  Scheduler(pdes::LocalMemory& memory, unsigned its_id, unsigned processors, Queue kind)
      : id(its_id),
        kind_(kind),
        entries_(kind == Queue::two_list ? 2 : processors),
        queue_(memory, entries_),
        peers_(memory.make_array<Scheduler*>(processors)),
        barriers_(memory.make_array<Barrier*>(processors)) {}

  void add_peer(Scheduler& peer) {
    peers_[peer.id] = &peer;
    barriers_[peer.id] = &peer.barrier_;
  }

  // `affinity` is the processor that should run the LP.
  void activate(void* lp, Time time, unsigned affinity) {
    queue_.activate(lp, time, kind_ == Queue::two_list ? unsigned{affinity != id} : affinity);
  }

  Time now() const { return now_; }

  // Waits for all, and returns the next step's time.
  Time end_step() {
    Node* const first = queue_.first();
    const Next own{first == nullptr ? pdes::never : first->time, first};
    offers_[++steps % 2] = own;
    oldiron_set_activity(OLDIRON_SYNCHRONIZE);
    const Next next =
        barrier_.all_reduce(barriers_, id, own, [this](Next a, Next b) { return combine(a, b); });
    oldiron_set_activity(OLDIRON_SEARCH);
    queue_.begin_step(next.time);
    if (kind_ == Queue::combining && next.node != nullptr)
      chain_.head.store(next.node->entries()[id].head.load());
    return now_ = next.time;
  }

  template <class Simulate>
  void run_step(Simulate simulate) {
    // Most lists that a search examines are empty, and a call for each would cost a quarter more.
    const auto drain = [&](Entry& entry) __attribute__((always_inline)) {
      ++lists_examined;
      while (void* lp = kind_ == Queue::unbalanced ? entry.take_alone() : entry.take())
        simulate(lp);
    };
    if (kind_ == Queue::combining) {
      // All LPs with an affinity to one processor are on its one chain.
      in_turn([&](Scheduler& peer) { drain(peer.chain_); });
    } else if (kind_ != Queue::two_list) {
      // STEP-1 and STEP-2: local LPs, scheduled locally and then remotely.
      nodes_in_turn([&](Node& node) { drain(node.entries()[id]); });
    }
    if (kind_ == Queue::search || kind_ == Queue::two_list) {
      // STEP-3: any LP, wherever it was scheduled. With two lists, this begins with STEP-1.
      nodes_in_turn([&](Node& node) {
        for (Entry& entry : std::span(node.entries(), entries_)) drain(entry);
      });
    }
  }

  const unsigned id;
  std::uint32_t steps = 0;
  std::uint32_t lists_examined = 0;

 private:
  struct Next {
    Time time;
    Node* node;
  };
  using Barrier = pdes::TreeBarrier<Next>;

  // Fig. 4. Nodes that turn out to be for a later step are combined too, which does no harm.
  Next combine(Next own, Next child) const {
    if (own.time != child.time) return own.time < child.time ? own : child;
    if (kind_ != Queue::combining || own.node == nullptr) return own;
    oldiron_set_activity(OLDIRON_SEARCH);
    for (unsigned entry = 0; entry < entries_; ++entry)
      own.node->entries()[entry].combine(child.node->entries()[entry]);
    oldiron_set_activity(OLDIRON_SYNCHRONIZE);
    return own;
  }

  // Round robin, starting with this one.
  template <class Visit>
  void in_turn(Visit visit) const {
    for (Scheduler* peer : peers_.subspan(id)) visit(*peer);
    for (Scheduler* peer : peers_.first(id)) visit(*peer);
  }

  template <class Visit>
  void nodes_in_turn(Visit visit) const {
    in_turn([&](const Scheduler& peer) {
      if (const Next& offer = peer.offers_[steps % 2]; offer.time == now_) visit(*offer.node);
    });
  }

  const Queue kind_;
  const unsigned entries_;
  SchedulingQueue queue_;
  std::span<Scheduler*> peers_;
  std::span<Barrier*> barriers_;
  Time now_ = 0;
  Barrier barrier_;
  // Its first node as of the last two barriers: a slow processor may still be looking at the older.
  alignas(pdes::cache_line) std::array<Next, 2> offers_{};
  alignas(pdes::cache_line) Entry chain_;
};

}  // namespace oldiron::self_scheduled
