#pragma once

#include <algorithm>
#include <oldiron/model.hpp>

#include <oldiron/engine/local_memory.hpp>
#include <oldiron/engine/packet.hpp>

namespace oldiron::pdes {

// Events by time, then by input, and then in the order in which they came.
template <Model M>
class EventHeap {
 public:
  struct Event {
    Time time;
    std::uint32_t input;
    std::uint32_t serial;
    std::uint32_t place;
    [[no_unique_address]] typename M::Message message;
  };

  Time first_time() const { return events_.empty() ? never : events_.front().time; }
  std::span<const Event> in_any_order() const { return events_; }

  void add(const Packet<typename M::Message>& packet) {
    events_.push_back({packet.time, packet.input, serial_++, packet.place, packet.message});
    std::push_heap(events_.begin(), events_.end(), IsLater());
  }

  Event take_first() {
    std::pop_heap(events_.begin(), events_.end(), IsLater());
    const Event event = events_.back();
    events_.pop_back();
    return event;
  }

 private:
  struct IsLater {
    bool operator()(const Event& a, const Event& b) const {
      if (M::interchangeable_ties || a.time != b.time) return a.time > b.time;
      return a.input != b.input ? a.input > b.input
                                : static_cast<std::int32_t>(a.serial - b.serial) > 0;
    }
  };

  LocalVector<Event> events_;
  std::uint32_t serial_ = 0;
};

}  // namespace oldiron::pdes
