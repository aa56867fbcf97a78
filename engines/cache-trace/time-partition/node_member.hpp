#pragma once

#include <nx.h>
#include <oldiron.h>

#include <vector>

#include "stretch.hpp"

namespace oldiron::time_partition {

// One node of a message-passing machine, which holds no more of the trace than its stretch.
class Member {
 public:
  explicit Member(const Problem& problem)
      : id_(static_cast<unsigned>(mynode())),
        is_last_(id_ + 1 == problem.processors),
        trace_(make_array<Address>(problem.stretch_length(id_))) {
    pdes::read_input_into(trace_);
  }

  unsigned id() const { return id_; }
  std::span<const Address> trace() const { return trace_; }

  template <class T>
  std::span<T> make_array(std::size_t count) {
    std::vector<std::byte>& zeros = arrays_.emplace_back(count * sizeof(T));
    return {reinterpret_cast<T*>(zeros.data()), count};
  }

  template <class Run>
  static void timed(Run run) {
    gsync();
    oldiron_begin_timing();
    run();
    oldiron_end_timing();
  }

  // The receive is posted first, or long states would go down the line one after another.
  void hand_over(std::span<const Line> own, std::span<Line> predecessors) const {
    constexpr long state_type = 0;
    const auto bytes = static_cast<long>(own.size_bytes());
    const long receive = id_ > 0 ? irecv(state_type, predecessors.data(), bytes) : 0;
    if (!is_last_) csend(state_type, own.data(), bytes, static_cast<long>(id_) + 1, 0);
    if (id_ > 0) msgwait(receive);
  }

  static std::uint64_t sum(std::uint64_t value) {
    std::uint64_t work = 0;
    gopf(&value, sizeof value, &work, [](void* total, void* part) {
      *static_cast<std::uint64_t*>(total) += *static_cast<std::uint64_t*>(part);
      return 0L;
    });
    return value;
  }

 private:
  std::vector<std::vector<std::byte>> arrays_;
  unsigned id_;
  bool is_last_;
  std::span<Address> trace_;
};

inline pdes::Result run_team(const Problem& problem, pdes::Result (*work)(Problem, Member&)) {
  Member member(problem);
  pdes::Result result = work(problem, member);
  result.is_whole = member.id() == 0;
  return result;
}

}  // namespace oldiron::time_partition
