#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "platforms/cm2/router_rows.hpp"
#include "platforms/kernel/counters.hpp"

namespace oldiron::cm2 {

struct RouterCounters {
  std::uint64_t sends = 0;
  std::uint64_t messages = 0;
  std::uint64_t petit_cycles = 0;
  std::uint64_t hops = 0;
  std::uint64_t misroutes = 0;
  std::uint64_t combined = 0;

  static std::vector<CounterField<RouterCounters>> fields();
};

// The hypercube of routers, one on each chip. In a petit cycle each router takes messages from its
// processors, sends its oldest that needs it over each dimension in turn, and delivers those that
// have arrived. A full router must send something, to have room for what its neighbour sends.
class Router {
 public:
  struct Config {
    unsigned dimensions = 0;
    unsigned injections = 0;
    unsigned buffers = 0;  // at least 2, so that the oldest message is never misrouted
    bool combines = true;
  };

  struct Message {
    std::uint16_t at;  // a router
    std::uint16_t goal;
    std::uint32_t sender;  // a processor
    std::uint32_t receiver;
  };

  explicit Router(Config config);

  // The messages of one chip lie together. Returns the petit cycles. If there may be `collisions`,
  // two messages for one receiver, it leaves them in the order in which they arrived or were
  // combined.
  std::uint64_t route(std::vector<Message>& messages, bool collisions);

  unsigned dimensions() const { return config_.dimensions; }
  const RouterCounters& counters() const { return counters_; }

 private:
  struct Chip {
    std::uint32_t next;
    std::uint32_t end;
  };

  std::uint64_t route_one_by_one(std::vector<Message>& messages, bool combining);
  // The same paths, faster.
  std::uint64_t route_in_rows(const std::vector<Message>& messages);
  void list_chips(const std::vector<Message>& messages);
  // The first petit cycle's injection, which lists the chips that have more. Returns how many it
  // took.
  std::uint32_t inject_into_empty_rows(const std::vector<Message>& messages);
  // Calls `take` with a message and its place in the router.
  template <class Take>
  void inject(const std::vector<Message>& messages, std::vector<std::uint32_t>& held, Take take);
  void cross(std::uint16_t dimension_bit);
  std::size_t choose_misroutes(std::size_t chosen);
  void combine();
  void deliver();

  Config config_;
  RouterCounters counters_;
  RouterRows rows_;
  std::vector<Chip> chips_;
  std::span<Chip> waiting_;          // the first of them
  std::vector<Message> travelling_;  // oldest first
  std::vector<Message> done_;
  std::vector<std::uint32_t> crossing_;
  // For each router.
  std::vector<std::uint32_t> held_;
  std::vector<std::uint64_t> last_turn_;  // in which its wire was taken
  std::vector<std::uint32_t> receivers_;  // of its messages, while they are combined
  std::uint64_t turn_ = 0;
  bool some_may_be_full_ = false;
  unsigned dimensions_needed_ = 0;
};

}  // namespace oldiron::cm2
