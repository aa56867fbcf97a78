#pragma once

#include <algorithm>
#include <optional>
#include <utility>

#include <oldiron/engine/packet.hpp>
#include <oldiron/engine/transport.hpp>

namespace oldiron::pdes {

struct Report {
  Time least = never;
  std::int32_t in_flight = 0;  // summed
  bool any_active = false;
};

// Combines one report from each processor and tells them all, without holding any of them up. The
// reports go up a binomial tree as packets, and the outcome comes down it.
template <class Message>
class Waves {
 public:
  explicit Waves(Transport<Packet<Message>>& transport) : transport_(transport) {
    const unsigned id = transport.id;
    while ((id >> children_ & 1U) == 0 && id + (1U << children_) < transport.processors)
      ++children_;
  }

  bool wants_report() const { return !has_reported_; }
  void report(const Report& own) {
    has_reported_ = true;
    add(own);
  }

  void take(const Packet<Message>& packet) {
    const Report heard{packet.time, packet.stamp, packet.input != 0};
    packet.kind == Kind::wave_up ? add(heard) : conclude(heard);
  }

  // The combined report, once for each wave that has ended.
  std::optional<Report> outcome() {
    if (outcome_) has_reported_ = false;
    return std::exchange(outcome_, std::nullopt);
  }

 private:
  void add(const Report& more) {
    sum_ = {std::min(sum_.least, more.least), sum_.in_flight + more.in_flight,
            sum_.any_active || more.any_active};
    if (++heard_ <= children_) return;
    heard_ = 0;
    const Report whole = std::exchange(sum_, {});
    const unsigned id = transport_.id;
    id == 0 ? conclude(whole) : tell(id & (id - 1), Kind::wave_up, whole);
  }

  void conclude(const Report& whole) {
    for (unsigned level = children_; level-- > 0;)
      tell(transport_.id + (1U << level), Kind::wave_down, whole);
    outcome_ = whole;
  }

  void tell(unsigned to, Kind kind, const Report& what) {
    transport_.send(
        to, Packet<Message>{kind, 0, 0, what.in_flight, what.least, 0, what.any_active, Message()});
    transport_.flush();
  }

  Transport<Packet<Message>>& transport_;
  unsigned children_ = 0;
  unsigned heard_ = 0;
  bool has_reported_ = false;
  Report sum_;
  std::optional<Report> outcome_;
};

}  // namespace oldiron::pdes
