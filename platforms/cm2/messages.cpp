#include "platforms/cm2/messages.hpp"

#include <fmt/format.h>

#include <cmath>

#include "platforms/cpu/fault.hpp"

namespace oldiron::cm2 {
namespace {

constexpr unsigned framing_bits = 2;  // one that says that there is a message, and parity

[[noreturn, gnu::cold]] void refuse_address(std::uint32_t sender, std::uint32_t receiver,
                                            std::uint32_t limit) {
  throw cpu::Fault(
      fmt::format("processor {} uses the send address {}, in a VP set of {} processors", sender,
                  receiver, limit));
}

}  // namespace

// Returns the receivers.
const Selection& Messages::route(const Transfer& transfer, unsigned passes) {
  Array& here = transfer.here;
  const Geometry& there = transfer.there.geometry;
  addresses_.read(here, transfer.address, transfer.address_length, here.selected());
  Selection& receivers = transfer.there.spare_selection();
  const std::span senders = here.selected().processors();
  messages_.resize(senders.size());
  Router::Message* next = messages_.data();
  const std::uint32_t* const addresses = &addresses_.at(0);
  const std::uint32_t limit = there.processors();
  const Geometry::Routers router_here = here.geometry.routers();
  const Geometry::Routers router_there = there.routers();
  for (const std::uint32_t sender : senders) {
    const std::uint32_t receiver = addresses[sender];
    if (receiver >= limit) refuse_address(sender, receiver, limit);
    receivers.add(receiver);
    *next++ = {static_cast<std::uint16_t>(router_here.of(sender)),
               static_cast<std::uint16_t>(router_there.of(receiver)), sender, receiver};
  }
  if (!messages_.empty()) receivers.recount(transfer.there.everyone().tiles());
  const bool collisions = receivers.count() < messages_.size();

  // Addresses are first made relative to the sender. After each petit cycle, the global OR says
  // whether another is needed.
  const Timing& timing = here.timing;
  const unsigned bits = framing_bits + there.address_bits() + transfer.length;
  const std::uint64_t petit_cycle =
      static_cast<std::uint64_t>(std::llround(bits * timing.router_bit)) +
      std::uint64_t{router_.dimensions()} * timing.router_hop + timing.global_or;
  here.meter.router += timing.communication(
      std::uint64_t{add_clocks} * there.address_bits() * here.geometry.banks() +
      passes * router_.route(messages_, collisions) * petit_cycle);
  return receivers;
}

void Messages::send(const Transfer& transfer, Combiner how, bool is_signed, Bits notify) {
  Array& there = transfer.there;
  const Selection& receivers = route(transfer, 1);
  sent_.read(transfer.here, transfer.from, transfer.length, transfer.here.selected());
  if (how == Combiner::overwrite) {
    received_.shape(there, transfer.length);
    for (unsigned word = 0; word < sent_.words(); ++word) {
      const std::uint32_t* from = &sent_.at(0, word);
      std::uint32_t* to = &received_.at(0, word);
      for (const Router::Message& message : messages_) to[message.receiver] = from[message.sender];
    }
  } else {
    received_.read(there, transfer.to, transfer.length, receivers);
    for (const Router::Message& message : messages_) {
      received_.combine(message.receiver, sent_, message.sender, how, is_signed);
    }
  }
  received_.write(transfer.to, receivers);
  if (!notify.in_memory()) return;
  there.meter.router +=
      there.timing.communication(std::uint64_t{move_clocks} * there.geometry.banks());
  for (std::size_t tile = 0; tile < there.tiles(); ++tile)
    *notify.in_tile(tile) = receivers.planes()[tile];
}

// The answers retrace the paths of the requests, and part where those were combined.
void Messages::get(const Transfer& transfer) {
  sent_.read(transfer.there, transfer.from, transfer.length, route(transfer, 2));
  received_.shape(transfer.here, transfer.length);
  for (const Router::Message& request : messages_)
    received_.copy(request.sender, sent_, request.receiver);
  received_.write(transfer.to, transfer.here.selected());
}

}  // namespace oldiron::cm2
