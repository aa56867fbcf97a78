#pragma once

#include <oldiron/engine/local_memory.hpp>
#include <oldiron/model.hpp>

namespace oldiron::self_scheduled {

using pdes::Time;

// One LP's events, by time and then by input, in its home's memory. Any processor may add one.
template <class Message>
class InputQueue {
 public:
  struct Event {
    Event* next;
    Time time;
    unsigned input;
    [[no_unique_address]] Message message;
  };

  // Whether it is the only event for its time, and so activates the LP. `finger` becomes the new
  // event. If it was not null, it is one that is still queued for an earlier time, and the search
  // starts there.
  bool add(Time time, unsigned input, const Message& message, Event*& finger,
           pdes::LocalMemory& home) {
    S_LOCK(&lock_);
    Event* event = free_;
    if (event != nullptr) {
      free_ = event->next;
    } else {
      event = static_cast<Event*>(home.allocate(sizeof(Event), alignof(Event)));
    }
    bool is_only = true;
    Event** place = finger != nullptr ? &finger->next : &first_;
    Event* later = *place;
    for (; later != nullptr && later->time <= time; later = *(place = &later->next)) {
      if (later->time < time) continue;
      is_only = false;
      if (later->input > input) break;
    }
    *place = finger = new (event) Event{later, time, input, message};
    S_UNLOCK(&lock_);
    return is_only;
  }

  // The events of this time, which stay as they are until the next call. Null if there are none.
  const Event* take(Time time) {
    S_LOCK(&lock_);
    if (last_taken_ != nullptr) last_taken_->next = std::exchange(free_, taken_);
    Event* const first = first_;
    Event* last = nullptr;
    Event* rest = first;
    while (rest != nullptr && rest->time == time) rest = (last = rest)->next;
    first_ = rest;
    S_UNLOCK(&lock_);
    last_taken_ = last;
    if (last == nullptr) return nullptr;
    last->next = nullptr;
    return taken_ = first;
  }

  Time first_time() const { return first_ == nullptr ? pdes::never : first_->time; }

 private:
  slock_t lock_ = L_UNLOCKED;
  Event* first_ = nullptr;
  Event* free_ = nullptr;
  Event* taken_ = nullptr;
  Event* last_taken_ = nullptr;
};

}  // namespace oldiron::self_scheduled
