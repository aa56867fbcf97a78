#pragma once

#include <oldiron/model.hpp>
#include <tuple>

#include <oldiron/engine/packet.hpp>

namespace oldiron::time_warp {

// A packet's stamp is the time of the event that sent it, and its rank counts its sender's
// messages of that time. So the two give the order of sending, and with the input name a message.
template <class Message>
bool was_sent_before(const pdes::Packet<Message>& a, const pdes::Packet<Message>& b) {
  return a.stamp != b.stamp ? a.stamp < b.stamp : a.rank < b.rank;
}

// One LP's events in order, processed and not. An `Event` has a `packet`, `earlier` and `later`.
template <pdes::Model M, class Event>
class InputQueue {
 public:
  using Packet = pdes::Packet<typename M::Message>;

  Event* oldest() const { return oldest_; }
  Event* next() const { return next_; }  // the first that is not processed
  Event* last_processed() const { return next_ != nullptr ? next_->earlier : newest_; }
  pdes::Time next_time() const { return next_ != nullptr ? next_->packet.time : pdes::never; }

  void advance() { next_ = next_->later; }
  void retreat() { next_ = last_processed(); }

  static bool precedes(const Packet& a, const Packet& b) {
    if (M::interchangeable_ties || a.time != b.time) return a.time < b.time;
    return a.input != b.input ? a.input < b.input : was_sent_before(a, b);
  }

  // It must not precede one that is processed.
  void insert(Event* event) {
    Event* later = nullptr;
    if (next_ != nullptr && precedes(event->packet, newest_->packet)) {
      const pdes::Time time = event->packet.time;
      if (time - next_->packet.time < newest_->packet.time - time) {
        for (later = next_; !precedes(event->packet, later->packet);) later = later->later;
      } else {
        for (later = newest_; later != next_ && precedes(event->packet, later->earlier->packet);)
          later = later->earlier;
      }
    }
    event->later = later;
    event->earlier = std::exchange(later != nullptr ? later->earlier : newest_, event);
    (event->earlier != nullptr ? event->earlier->later : oldest_) = event;
    if (later == next_) next_ = event;
  }

  // The event that an anti-message stands for. It has come, since packets keep their order.
  Event* twin_of(const Packet& anti) const {
    Event* event = newest_;
    const auto name = [](const Packet& packet) {
      return std::tuple(packet.time, packet.input, packet.stamp, packet.rank + 0U);
    };
    while (name(event->packet) != name(anti)) event = event->earlier;
    return event;
  }

  void remove(Event* event) {
    if (event == next_) advance();
    (event->earlier != nullptr ? event->earlier->later : oldest_) = event->later;
    (event->later != nullptr ? event->later->earlier : newest_) = event->earlier;
  }

 private:
  Event* oldest_ = nullptr;
  Event* next_ = nullptr;
  Event* newest_ = nullptr;
};

}  // namespace oldiron::time_warp
