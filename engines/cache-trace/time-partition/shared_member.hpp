#pragma once

#include <functional>
#include <vector>

#include <oldiron/engine/local_memory.hpp>
#include <oldiron/engine/tree_barrier.hpp>
#include <oldiron/engine/workers.hpp>
#include "stretch.hpp"

namespace oldiron::time_partition {

// One processor of a shared-memory machine. It and its data lie in its own node's memory.
class Member {
 public:
  using Barrier = pdes::TreeBarrier<std::uint64_t>;

  // Members are made in order, since each reads the next stretch of the input.
  Member(const Problem& problem, unsigned id, pdes::LocalMemory& memory)
      : id_(id),
        memory_(memory),
        trace_(make_array<Address>(problem.stretch_length(id))),
        barriers_(make_array<Barrier*>(problem.processors)) {
    pdes::read_input_into(trace_);
  }

  void join(std::span<Member* const> team) {
    if (id_ > 0) predecessor_ = team[id_ - 1];
    std::ranges::transform(team, barriers_.begin(), [](Member* other) { return &other->barrier_; });
  }

  unsigned id() const { return id_; }
  std::span<const Address> trace() const { return trace_; }

  template <class T>
  std::span<T> make_array(std::size_t count) {
    return memory_.make_array<T>(count);
  }

  template <class Run>
  static void timed(Run run) {
    pdes::timed_together(run);
  }

  // No state is read before it is finished, or changed before it has been read.
  void hand_over(std::span<const Line> own, std::span<Line> predecessors) {
    offered_ = own;
    synchronize();
    if (predecessor_ != nullptr) std::ranges::copy(predecessor_->offered_, predecessors.begin());
    synchronize();
  }

  std::uint64_t sum(std::uint64_t value) {
    return barrier_.all_reduce(barriers_, id_, value, std::plus{});
  }

 private:
  void synchronize() { sum(0); }

  unsigned id_;
  pdes::LocalMemory& memory_;
  std::span<Address> trace_;
  std::span<Barrier*> barriers_;
  const Member* predecessor_ = nullptr;
  std::span<const Line> offered_;
  Barrier barrier_;
};

inline pdes::Result run_team(const Problem& problem, pdes::Result (*work)(Problem, Member&)) {
  std::vector<Member*> team;
  for (unsigned id = 0; id < problem.processors; ++id) {
    pdes::LocalMemory& memory = pdes::LocalMemory::on(id);
    team.push_back(memory.make<Member>(problem, id, memory));
  }
  for (Member* member : team) member->join(team);
  pdes::Result result;
  pdes::on_all_processors(problem.processors, [&](unsigned id) {
    const pdes::Result whole = work(problem, *team[id]);
    if (id == 0) result = whole;
  });
  return result;
}

}  // namespace oldiron::time_partition
