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

// Whether a router of the group has a message for the dimension, or is full.
HWY_INLINE bool has_to_send(const std::uint32_t* word, unsigned buffers, Row bit) {
  const Routers routers;
  auto found = hn::FirstN(routers, 0);
  for (std::size_t lane = 0; lane < group; lane += hn::Lanes(routers)) {
    const Row last = hn::LoadU(routers, word + (buffers - 1) * group + lane);
    Row wanted = hn::Zero(routers);
    HWY_UNROLL(5)
    for (unsigned buffer = 0; buffer + 1 < buffers; ++buffer) {
      wanted = hn::Or(wanted, hn::LoadU(routers, word + buffer * group + lane));
    }
    found =
        hn::Or(found, hn::Ne(hn::OrAnd(last, wanted, bit), hn::Set(routers, RouterRows::empty)));
  }
  return !hn::AllFalse(routers, found);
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

// Which groups send is as good as random, so they are listed first, without a branch.
HWY_INLINE void cross(RouterRows& rows, unsigned buffers, std::uint32_t bit, Crossings& crossings) {
  const Routers routers;
  const std::size_t lanes = hn::Lanes(routers);
  const Row bits = hn::Set(routers, bit);
  std::uint32_t* const words = rows.at(0);
  const auto at = [&](std::size_t router) {
    return words + router / group * group * buffers + router % group;
  };
  std::uint32_t* const sending = rows.sending.data();
  std::size_t count = 0;
  for (const std::uint32_t index : rows.occupied.groups()) {
    sending[count] = index;
    count += has_to_send(at(std::size_t{index} * group), buffers, bits) ? 1 : 0;
  }
  if (bit < lanes) {
    const auto swapped = hn::IndicesFromVec(routers, hn::Xor(hn::Iota(routers, 0), bits));
    for (std::size_t i = 0; i < count * group; i += lanes) {
      std::uint32_t* here = at(std::size_t{sending[i / group]} * group) + i % group;
      put(here, buffers, hn::TableLookupLanes(take(here, buffers, bits, crossings), swapped));
    }
    return;
  }
  // All leave before any arrives, which makes room.
  auto* const wires = reinterpret_cast<std::uint32_t*>(rows.wires.data());
  for (std::size_t i = 0; i < count * group; i += lanes) {
    std::uint32_t* here = at(std::size_t{sending[i / group]} * group) + i % group;
    hn::StoreU(take(here, buffers, bits, crossings), routers, wires + i);
  }
  RouterRows::Groups::Adder occupied(rows.occupied);
  for (std::size_t i = 0; i < count * group; i += lanes) {
    const std::size_t there = (std::size_t{sending[i / group]} * group + i % group) ^ bit;
    put(at(there), buffers, hn::LoadU(routers, wires + i));
    occupied.add(there / group);
  }
}

HWY_INLINE bool deliver(RouterRows& rows, unsigned buffers, std::size_t first) {
  const Routers routers;
  const Row empty = hn::Set(routers, RouterRows::empty);
  std::uint32_t* word = rows.at(first);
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
  const std::size_t all = rows.held.size();
  for (std::uint32_t bit = 1; bit < all; bit *= 2) cross(rows, buffers, bit, crossings);
  rows.hops += hn::GetLane(hn::SumOfLanes(routers, crossings.hops));
  rows.misroutes += hn::GetLane(hn::SumOfLanes(routers, crossings.misroutes));
  std::uint32_t* const list = rows.occupied.list.data();
  std::size_t kept = 0;
  for (const std::uint32_t index : rows.occupied.groups()) {
    bool left = false;
    for (std::size_t lane = 0; lane < group; lane += hn::Lanes(routers)) {
      left |= deliver(rows, buffers, std::size_t{index} * group + lane);
    }
    rows.occupied.is_listed[index] = left ? 1 : 0;
    list[kept] = index;
    kept += left ? 1 : 0;
  }
  rows.occupied.count = kept;
  return kept > 0;
}

// With the real machine's buffers as a constant, a router's stay in registers.
bool step_routers(RouterRows& rows) {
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
