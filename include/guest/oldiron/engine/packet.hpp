#pragma once

#include <oldiron/setup.hpp>

namespace oldiron::pdes {

enum class Kind : std::uint8_t { event, anti_event, null, wave_up, wave_down };

template <class Message>
struct Packet {
  Kind kind : 3;
  std::uint32_t colour : 1;  // of the sender's GVT epoch
  std::uint32_t rank : 28;   // the protocol's own, as is `stamp`
  Time stamp;
  Time time;
  std::uint32_t place;  // of the receiver, among its processor's LPs
  std::uint32_t input;
  [[no_unique_address]] Message message;
};

}  // namespace oldiron::pdes
