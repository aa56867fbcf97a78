#pragma once

// The transport of transport.hpp, as an inbox in each processor's own memory.

#include <oldiron/setup.hpp>

#include <oldiron/engine/outboxes.hpp>
#include <oldiron/engine/tree_barrier.hpp>
#include <oldiron/engine/workers.hpp>

namespace oldiron::pdes {

constexpr bool passes_messages = false;

template <class Packet>
class Transport {
 public:
  static constexpr unsigned events_between_polls = 1;

  template <class Work>
  static std::vector<std::string> run(unsigned processors, Work work) {
    std::vector<std::string> answers(processors);
    std::vector<Transport*> all(processors);
    on_all_processors(processors, [&](unsigned id) {
      LocalMemory& memory = *(LocalMemory::mine = &LocalMemory::on(id));
      Transport& transport = *(all[id] = memory.make<Transport>(id, processors));
      m_sync();
      for (Transport* peer : all) {
        transport.inboxes_.push_back(&peer->inbox_);
        transport.barriers_.push_back(&peer->barrier_);
      }
      answers[id] = work(transport);
    });
    return answers;
  }

  Transport(unsigned its_id, unsigned its_processors)
      : id(its_id), processors(its_processors), outboxes_(processors) {}

  void send(unsigned to, const Packet& packet) { outboxes_.add(to, packet); }
  void flush() {
    outboxes_.empty_into(
        [&](unsigned to, std::span<const Packet> packets) { inboxes_[to]->add(packets); });
  }

  template <class Take>
  void receive(Take take) {
    if (inbox_.count.load() == 0) return;
    S_LOCK(&inbox_.lock);
    std::swap(inbox_.room, spare_);
    const std::size_t count = inbox_.count.load();
    inbox_.count.store(0);
    S_UNLOCK(&inbox_.lock);
    for (const Packet& packet : spare_.first(count)) take(packet);
  }

  template <class Take>
  void receive_all(Take take) {
    receive(take);
  }

  void await() const {
    while (inbox_.count.load() == 0) {
    }
  }

  Time least(Time value) {
    return barrier_
        .all_reduce(barriers_, id, {value, nullptr},
                    [](Least a, Least b) { return a.time < b.time ? a : b; })
        .time;
  }

  // The answer lasts until the next call.
  const Time* least(std::span<const Time> values) {
    LocalVector<Time>& own = lists_[++list_rounds_ % 2];
    own.assign(values.begin(), values.end());
    const auto combine = [&](Least mine, Least other) {
      for (std::size_t i = 0; i < own.size(); ++i) own[i] = std::min(own[i], other.list[i]);
      return mine;
    };
    return barrier_.all_reduce(barriers_, id, {0, own.data()}, combine).list;
  }

  template <class Body>
  void timed(Body body) {
    least(0);
    if (id == 0) oldiron_begin_timing();
    body();
    oldiron_set_activity(OLDIRON_IDLE);
    least(0);
    if (id == 0) oldiron_end_timing();
  }

  const unsigned id;
  const unsigned processors;

 private:
  struct Least {
    Time time;
    const Time* list;
  };

  struct alignas(cache_line) Inbox {
    void add(std::span<const Packet> packets) {
      S_LOCK(&lock);
      const std::size_t before = count.load();
      const std::size_t after = before + packets.size();
      if (after > room.size()) {
        const std::span<Packet> larger = memory->make_array<Packet>(2 * after);
        std::ranges::copy(room.first(before), larger.begin());
        room = larger;
      }
      Packet* next = room.data() + before;
      for (const Packet& packet : packets) *next++ = packet;
      count.store(after);
      S_UNLOCK(&lock);
    }

    slock_t lock = L_UNLOCKED;
    Shared<std::size_t> count;
    std::span<Packet> room;
    LocalMemory* memory = LocalMemory::mine;
  };

  Outboxes<Packet> outboxes_;
  LocalVector<Inbox*> inboxes_;
  LocalVector<TreeBarrier<Least>*> barriers_;
  std::span<Packet> spare_;
  std::array<LocalVector<Time>, 2> lists_;  // others may still be reading the last
  unsigned list_rounds_ = 0;
  Inbox inbox_;
  TreeBarrier<Least> barrier_;
};

}  // namespace oldiron::pdes
