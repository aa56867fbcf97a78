#pragma once

#include <oldiron/setup.hpp>

#include <oldiron/engine/local_memory.hpp>

namespace oldiron::time_warp {

// A processor's LPs in a heap, by the time at which each is due. An `Lp` keeps its `heap_place`.
template <class Lp>
class Schedule {
 public:
  explicit Schedule(std::span<Lp> lps) {
    for (Lp& lp : lps) {
      lp.heap_place = heap_.size();
      heap_.push_back({pdes::never, &lp});
    }
  }

  pdes::Time first_time() const { return heap_.empty() ? pdes::never : heap_.front().time; }
  Lp& first() const { return *heap_.front().lp; }

  void set(Lp& lp, pdes::Time time) {
    std::size_t place = lp.heap_place;
    if (heap_[place].time == time) return;
    while (place > 0 && time < heap_[(place - 1) / 2].time)
      place = move_into(place, (place - 1) / 2);
    for (std::size_t child = 0; (child = 2 * place + 1) < heap_.size();
         place = move_into(place, child)) {
      if (child + 1 < heap_.size() && heap_[child + 1].time < heap_[child].time) ++child;
      if (time <= heap_[child].time) break;
    }
    heap_[lp.heap_place = place] = {time, &lp};
  }

 private:
  struct Entry {
    pdes::Time time;
    Lp* lp;
  };

  std::size_t move_into(std::size_t hole, std::size_t from) {
    (heap_[hole] = heap_[from]).lp->heap_place = hole;
    return from;
  }

  pdes::LocalVector<Entry> heap_;
};

}  // namespace oldiron::time_warp
