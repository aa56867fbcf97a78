#include "platforms/cm2/router_rows.hpp"

#include <utility>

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

// Takes from each router the message that crosses the dimension, if any.
HWY_INLINE Row take(std::uint32_t* word, unsigned buffers, std::uint32_t dimension_bit,
                    std::uint64_t& hops, std::uint64_t& misroutes) {
  const Routers routers;
  const Row empty = hn::Set(routers, RouterRows::empty);
  const Row bit = hn::Set(routers, dimension_bit);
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
  hops += hn::CountTrue(routers, leaves);
  misroutes += hn::CountTrue(routers, hn::AndNot(hn::TestBit(taken, bit), leaves));
  return hn::IfThenElse(leaves, hn::Xor(taken, bit), empty);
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

HWY_INLINE void cross(RouterRows& rows, unsigned buffers, std::uint32_t bit) {
  const Routers routers;
  const std::size_t lanes = hn::Lanes(routers);

  std::uint64_t hops = 0;
  std::uint64_t misroutes = 0;
  const auto swapped =
      hn::IndicesFromVec(routers, hn::Xor(hn::Iota(routers, 0), hn::Set(routers, bit % lanes)));
  std::uint8_t* const occupied = rows.occupied.data();
  const std::size_t groups = rows.reach;
  std::uint32_t* const words = rows.at(0);
  const auto at = [&](std::size_t router) {
    return words + router / group * group * buffers + router % group;
  };
  const std::size_t group_bit = bit / group;
  for (std::size_t low = 0; low < groups; low = (low + 1 + group_bit) & ~group_bit) {
    if ((occupied[low] | occupied[low | group_bit]) == 0) continue;
    const std::uint64_t earlier_hops = hops;
    for (std::size_t first = low * group; first < (low + 1) * group; first += lanes) {
      if ((first & bit) != 0) continue;
      std::uint32_t* here = at(first);
      const Row leaving = take(here, buffers, bit, hops, misroutes);
      if (bit < lanes) {
        put(here, buffers, hn::TableLookupLanes(leaving, swapped));
      } else {
        std::uint32_t* there = at(first | bit);
        put(here, buffers, take(there, buffers, bit, hops, misroutes));
        put(there, buffers, leaving);
      }
    }
    if (hops == earlier_hops) continue;
    occupied[low] = 1;
    rows.occupy(low * group | bit);
  }
  rows.hops += hops;
  rows.misroutes += misroutes;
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
  for (std::uint32_t bit = 1; bit < rows.held.size(); bit *= 2) cross(rows, buffers, bit);
  const std::size_t groups = std::exchange(rows.reach, 0);
  for (std::size_t index = 0; index < groups; ++index) {
    if (rows.occupied[index] == 0) continue;
    bool left = false;
    for (std::size_t first = index * group; first < (index + 1) * group;
         first += hn::Lanes(Routers())) {
      left |= deliver(rows, buffers, first);
    }
    rows.occupied[index] = left ? 1 : 0;
    if (left) rows.reach = index + 1;
  }
  return rows.reach > 0;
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
