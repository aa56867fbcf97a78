#pragma once

#include <oldiron/engine/waves.hpp>

namespace oldiron::time_warp {

using pdes::never;
using pdes::Time;

// Global virtual time by Mattern's two cuts. A processor changes its packets' colour at its first
// report. Once all of the old colour have arrived, nothing can come before the least of the
// processors' unprocessed events and of what they have sent in the new one.
template <class Message>
class Gvt {
 public:
  using Packet = pdes::Packet<Message>;

  explicit Gvt(pdes::Transport<Packet>& transport) : waves_(transport) {}

  void note_sent(Packet& packet) {
    packet.colour = colour_;
    ++in_flight_[colour_];
    least_sent_ = std::min(least_sent_, packet.time);
  }
  void note_received(const Packet& packet) { --in_flight_[packet.colour]; }
  void take_wave(const Packet& packet) { waves_.take(packet); }

  bool wants_report() const { return waves_.wants_report(); }
  bool is_under_way() const { return is_under_way_; }

  void report(Time least_unprocessed) {
    if (!std::exchange(is_under_way_, true)) {
      colour_ ^= 1U;
      least_sent_ = never;
    }
    waves_.report({std::min(least_unprocessed, least_sent_), in_flight_[colour_ ^ 1U]});
  }

  // Whether a wave has ended, with or without a new value.
  bool update() {
    const auto outcome = waves_.outcome();
    if (outcome && outcome->in_flight == 0) {
      is_under_way_ = false;
      value = outcome->least;
      oldiron_mark_gvt(value);
      ++rounds;
    }
    return outcome.has_value();
  }

  Time value = 0;
  std::uint32_t rounds = 0;

 private:
  pdes::Waves<Message> waves_;
  unsigned colour_ = 0;
  std::array<std::int32_t, 2>
      in_flight_{};  // sent less received; only the sum over all means anything
  Time least_sent_ = never;
  bool is_under_way_ = false;
};

}  // namespace oldiron::time_warp
