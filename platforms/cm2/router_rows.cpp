#include "platforms/cm2/router_rows.hpp"

// Highway compiles the rest of this file once for each instruction set.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "platforms/cm2/router_rows.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace oldiron::cm2::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

constexpr unsigned group = RouterRows::group;
using Routers = hn::CappedTag<std::uint32_t, group>;
using Row = hn::Vec<Routers>;

// For each lane, within a petit cycle.
struct Crossings {
  Row hops;
  Row misroutes;
};

HWY_INLINE Row plus_one_where(hn::Mask<Routers> chosen, Row counts) {
  return hn::IfThenElse(chosen, hn::Add(counts, hn::Set(Routers(), 1)), counts);
}

// What each router's neighbour has, in a dimension within the vector.
HWY_INLINE Row across(Row row, Row bit) {
  return hn::TableLookupLanes(row,
                              hn::IndicesFromVec(Routers(), hn::Xor(hn::Iota(Routers(), 0), bit)));
}

HWY_INLINE unsigned fullness_of(const std::uint32_t* word, unsigned buffers) {
  const Routers routers;
  bool has_room = true;
  for (std::size_t lane = 0; lane < group; lane += hn::Lanes(routers)) {
    const Row last = hn::LoadU(routers, word + (buffers - 1) * group + lane);
    has_room &= hn::AllFalse(routers, hn::Ne(last, hn::Set(routers, RouterRows::empty)));
  }
  return has_room ? 0 : RouterRows::has_full_router;
}

// Of an occupied group, but for its fullness.
HWY_INLINE unsigned summary_of(const std::uint32_t* word, unsigned buffers) {
  const Routers routers;
  Row all = hn::Zero(routers);
  HWY_UNROLL(5)
  for (std::size_t i = 0; i < buffers * group; i += hn::Lanes(routers)) {
    all = hn::Or(all, hn::LoadU(routers, word + i));
  }
  HWY_UNROLL(4)
  for (std::uint32_t half = hn::Lanes(routers) / 2; half > 0; half /= 2) {
    all = hn::Or(all, across(all, hn::Set(routers, half)));
  }
  return (hn::GetLane(all) & ~RouterRows::empty) | RouterRows::is_occupied;
}

// Which groups have work is as good as random, so they are found without a branch for each.
template <class Action>
HWY_INLINE void for_groups_with(const RouterRows& rows, unsigned bits, Action action) {
  const hn::CappedTag<std::uint16_t, 32> some;
  const std::size_t groups = rows.wires.size();
  for (std::size_t first = 0; first < groups; first += 64) {
    std::uint64_t found = 0;
    HWY_UNROLL(2)
    for (std::size_t lane = 0; lane < 64; lane += hn::Lanes(some)) {
      const auto summaries = hn::LoadU(some, rows.summaries.data() + first + lane);
      std::uint64_t mask = 0;
      hn::StoreMaskBits(some, hn::Ne(hn::And(summaries, hn::Set(some, bits)), hn::Zero(some)),
                        reinterpret_cast<std::uint8_t*>(&mask));
      found |= mask << lane;
    }
    for (; found != 0; found &= found - 1)
      action(first + hwy::Num0BitsBelowLS1Bit_Nonzero64(found));
  }
}

// Takes from each router the message that crosses the dimension, if any.
HWY_INLINE Row take(std::uint32_t* word, unsigned buffers, Row bit, Crossings& crossings) {
  const Routers routers;
  const Row empty = hn::Set(routers, RouterRows::empty);
  Row taken = empty;
  Row here = hn::LoadU(routers, word);
  auto found = hn::FirstN(routers, 0);
  HWY_UNROLL(5)
  for (unsigned buffer = 1; buffer < buffers; ++buffer, word += group) {
    const Row next = hn::LoadU(routers, word + group);
    taken = hn::IfThenElse(found, taken, here);
    found = hn::Or(found, hn::TestBit(here, bit));
    hn::StoreU(hn::IfThenElse(found, next, here), routers, word);
    here = next;
  }
  // The last buffer is always emptied: its message moves up, or has to leave.
  hn::StoreU(empty, routers, word);
  taken = hn::IfThenElse(found, taken, here);
  const auto leaves = hn::Ne(taken, empty);
  taken = hn::IfThenElse(leaves, hn::Xor(taken, bit), taken);
  crossings.hops = plus_one_where(leaves, crossings.hops);
  crossings.misroutes = plus_one_where(hn::TestBit(taken, bit), crossings.misroutes);
  return taken;
}

// Among the first buffers, by age. Returns the youngest, for which they have no room.
HWY_INLINE Row put(std::uint32_t* word, unsigned buffers, Row message) {
  HWY_UNROLL(5)
  for (unsigned buffer = 0; buffer < buffers; ++buffer, word += group) {
    const Row here = hn::LoadU(Routers(), word);
    hn::StoreU(hn::Min(here, message), Routers(), word);
    message = hn::Max(here, message);
  }
  return message;
}

HWY_INLINE void cross_within_groups(RouterRows& rows, unsigned buffers, std::uint32_t bit,
                                    Crossings& crossings) {
  const Routers routers;
  const Row bits = hn::Set(routers, bit);
  std::uint32_t* const words = rows.at(0);
  for_groups_with(rows, bit | RouterRows::has_full_router, [&](std::size_t index) HWY_ATTR {
    std::uint32_t* const here = words + index * buffers * group;
    for (std::size_t lane = 0; lane < group; lane += hn::Lanes(routers)) {
      if ((lane & bit) != 0) continue;
      const Row leaving = take(here + lane, buffers, bits, crossings);
      if (bit < hn::Lanes(routers)) {
        put(here + lane, buffers, across(leaving, bits));
      } else if (hn::Lanes(routers) < group) {
        put(here + lane, buffers, take(here + lane + bit, buffers, bits, crossings));
        put(here + lane + bit, buffers, leaving);
      }
    }
    std::uint16_t& summary = rows.summaries[index];
    summary = (summary & ~RouterRows::has_full_router) | fullness_of(here, buffers);
  });
}

// All leave before any arrives, which makes room.
HWY_INLINE void cross_between_groups(RouterRows& rows, unsigned buffers, std::uint32_t bit,
                                     Crossings& crossings) {
  const Routers routers;
  const Row bits = hn::Set(routers, bit);
  std::uint32_t* const words = rows.at(0);
  RouterRows::Row* const wires = rows.wires.data();
  std::array<std::uint16_t, RouterRows::most_groups> goals;
  std::size_t count = 0;
  for_groups_with(rows, bit | RouterRows::has_full_router, [&](std::size_t index) HWY_ATTR {
    std::uint32_t* const here = words + index * buffers * group;
    for (std::size_t lane = 0; lane < group; lane += hn::Lanes(routers)) {
      hn::StoreU(take(here + lane, buffers, bits, crossings), routers,
                 wires[count].words.data() + lane);
    }
    rows.summaries[index] = summary_of(here, buffers - 1);
    goals[count++] = index ^ bit / group;
  });
  for (std::size_t i = 0; i < count; ++i) {
    std::uint32_t* const there = words + std::size_t{goals[i]} * buffers * group;
    for (std::size_t lane = 0; lane < group; lane += hn::Lanes(routers)) {
      put(there + lane, buffers, hn::LoadU(routers, wires[i].words.data() + lane));
    }
    rows.summaries[goals[i]] = summary_of(there, buffers) | fullness_of(there, buffers);
  }
}

HWY_INLINE bool deliver(RouterRows& rows, unsigned buffers, std::size_t first) {
  const Routers routers;
  const Row empty = hn::Set(routers, RouterRows::empty);
  std::uint32_t* word = rows.at(0) + first / group * group * buffers + first % group;
  Row held = hn::Zero(routers);
  HWY_UNROLL(5)
  for (unsigned buffer = 0; buffer < buffers; ++buffer) {
    const Row message = hn::LoadU(routers, word + buffer * group);
    const auto stays = hn::Ne(hn::AndNot(empty, message), hn::Zero(routers));
    held = hn::Sub(held, hn::VecFromMask(routers, stays));
    hn::StoreU(put(word, buffer, hn::IfThenElse(stays, message, empty)), routers,
               word + buffer * group);
  }
  hn::StoreU(held, routers, &rows.held[first]);
  return !hn::AllTrue(routers, hn::Eq(held, hn::Zero(routers)));
}

HWY_INLINE bool step(RouterRows& rows, unsigned buffers) {
  const Routers routers;
  Crossings crossings{hn::Zero(routers), hn::Zero(routers)};
  for_groups_with(rows, RouterRows::is_occupied, [&](std::size_t index) HWY_ATTR {
    const std::uint32_t* here = rows.at(0) + index * buffers * group;
    rows.summaries[index] = summary_of(here, buffers) | fullness_of(here, buffers);
  });
  std::uint32_t bit = 1;
  for (; bit < group; bit *= 2) cross_within_groups(rows, buffers, bit, crossings);
  for (; bit < rows.held.size(); bit *= 2) cross_between_groups(rows, buffers, bit, crossings);
  rows.hops += hn::GetLane(hn::SumOfLanes(routers, crossings.hops));
  rows.misroutes += hn::GetLane(hn::SumOfLanes(routers, crossings.misroutes));
  bool any_left = false;
  for_groups_with(rows, RouterRows::is_occupied, [&](std::size_t index) HWY_ATTR {
    bool left = false;
    for (std::size_t lane = 0; lane < group; lane += hn::Lanes(routers)) {
      left |= deliver(rows, buffers, index * group + lane);
    }
    rows.summaries[index] = left ? RouterRows::is_occupied : 0;
    any_left |= left;
  });
  return any_left;
}

// With the real machine's buffers as a constant, a router's stay in registers.
HWY_FLATTEN bool step_routers(RouterRows& rows) {
  return rows.buffers == 5 ? step(rows, 5) : step(rows, rows.buffers);
}

}  // namespace oldiron::cm2::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace oldiron::cm2 {

HWY_EXPORT(step_routers);

bool RouterRows::finish_petit_cycle() { return HWY_DYNAMIC_DISPATCH(step_routers)(*this); }

}  // namespace oldiron::cm2
#endif
