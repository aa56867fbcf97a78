#pragma once

#include <cstdint>
#include <memory>
#include <new>
#include <oldiron/model.hpp>
#include <utility>

#include <oldiron/engine/shared.hpp>

namespace oldiron::pdes {

// A queue with one sender and one receiver, whose head anyone may look at without a lock. Its two
// counters only grow.
template <class Message, template <class> class Cell = Shared>
class Channel {
 public:
  struct Peek {
    Time head;  // `never` if the channel is empty
    std::uint32_t sent;
  };

  Channel() { ring_.store(Ring::make(4, nullptr)); }
  Channel(const Channel&) = delete;
  Channel& operator=(const Channel&) = delete;
  ~Channel() {
    for (Ring* ring = ring_.load(); ring != nullptr;)
      ::operator delete(std::exchange(ring, ring->outgrown));
  }

  // For anyone. A slot is used again after its removal, so then the look is repeated.
  Peek peek() const {
    for (;;) {
      const std::uint32_t removed = removed_.load();
      const Peek seen = look_from(removed);
      if (seen.sent == removed || removed_.load() == removed) return seen;
    }
  }
  std::uint32_t sent() const { return sent_.load(); }

  // For the sender. The message is whole before it is counted.
  void send(Time time, const Message& message) {
    const std::uint32_t sent = sent_.load();
    Ring* ring = ring_.load();
    if (sent - removed_.load() > ring->mask) ring = grow();
    Slot& slot = ring->slot(sent);
    slot.message = message;
    slot.time.store(time);
    sent_.store(sent + 1);
  }

  // For the receiver.
  Peek peek_own() const { return look_from(removed_.load()); }
  Message front() const {
    acquire();
    return ring_.load()->slot(removed_.load()).message;
  }
  void remove() { removed_.store(removed_.load() + 1); }

 private:
  struct Slot {
    Cell<Time> time;
    [[no_unique_address]] Message message;
  };

  // Its slots follow it. An outgrown ring is kept, since someone may still be looking at it.
  struct alignas(Slot) alignas(void*) Ring {
    Ring* outgrown;
    std::uint32_t mask;

    static Ring* make(std::uint32_t slots, Ring* outgrown) {
      Ring* ring =
          new (::operator new(sizeof(Ring) + slots * sizeof(Slot))) Ring{outgrown, slots - 1};
      std::uninitialized_value_construct_n(&ring->slot(0), slots);
      return ring;
    }
    Slot& slot(std::uint32_t count) { return reinterpret_cast<Slot*>(this + 1)[count & mask]; }
  };

  Peek look_from(std::uint32_t removed) const {
    const std::uint32_t sent = sent_.load();
    return {sent == removed ? never : ring_.load()->slot(removed).time.load(), sent};
  }

  [[gnu::cold, gnu::noinline]] Ring* grow() {
    Ring* full = ring_.load();
    Ring* larger = Ring::make(2 * (full->mask + 1), full);
    for (std::uint32_t count = removed_.load(); count != sent_.load(); ++count) {
      larger->slot(count).message = full->slot(count).message;
      larger->slot(count).time.store(full->slot(count).time.load());
    }
    ring_.store(larger);
    return larger;
  }

  Cell<std::uint32_t> sent_;
  Cell<std::uint32_t> removed_;
  Cell<Ring*> ring_;
};

}  // namespace oldiron::pdes
