#pragma once

// The transport of transport.hpp, as NX messages that each carry several packets.

#include <nx.h>
#include <oldiron.h>

#include <oldiron/setup.hpp>

#include <oldiron/engine/outboxes.hpp>

namespace oldiron::pdes {

constexpr bool passes_messages = true;

template <class Packet>
class Transport {
 public:
  // A probe costs about as much as an event, and a message several times that.
  static constexpr unsigned events_between_polls = 32;

  template <class Work>
  static std::vector<std::string> run(unsigned processors, Work work) {
    LocalMemory::mine = &LocalMemory::on(0);
    Transport transport(static_cast<unsigned>(mynode()), processors);
    const std::string own = work(transport);
    if (transport.id != 0) {
      csend(answer_type, own.data(), std::ssize(own), 0, 0);
      return {};
    }
    std::vector<std::string> answers{own};
    while (answers.size() < processors) {
      cprobe(answer_type);
      std::string& answer = answers.emplace_back(infocount(), '\0');
      crecv(answer_type, answer.data(), std::ssize(answer));
    }
    return answers;
  }

  void send(unsigned to, const Packet& packet) { outboxes_.add(to, packet); }
  void flush() {
    outboxes_.empty_into([&](unsigned to, std::span<const Packet> packets) {
      while (!packets.empty()) {
        const auto some = packets.first(std::min(packets.size(), buffer_.size()));
        csend(type(), some.data(), static_cast<long>(some.size_bytes()), static_cast<long>(to), 0);
        ++sent_[to];
        packets = packets.subspan(some.size());
      }
    });
  }

  template <class Take>
  void receive(Take take) {
    while (std::exchange(has_one_, false) || (processors > 1 && iprobe(type()) != 0))
      receive_one(take);
  }

  // Rounds alternate between two message types, so that a faster node's next round is not taken.
  template <class Take>
  void receive_all(Take take) {
    work_.resize(std::max<std::size_t>(work_.size(), processors));
    gisum(sent_.data(), static_cast<long>(processors), work_.data());
    while (received_ < sent_[id]) receive_one(take);
    std::ranges::fill(sent_, 0);
    received_ = 0;
    ++round_;
  }

  void await() {
    cprobe(type());
    has_one_ = true;
  }

  Time least(Time value) { return *least({&value, 1}); }

  const Time* least(std::span<const Time> values) {
    list_.assign(values.begin(), values.end());
    work_.resize(std::max(work_.size(), list_.size()));
    gilow(list_.data(), std::ssize(list_), work_.data());
    return list_.data();
  }

  template <class Body>
  void timed(Body body) {
    gsync();
    oldiron_begin_timing();
    body();
    oldiron_set_activity(OLDIRON_IDLE);
    oldiron_end_timing();
  }

  const unsigned id;
  const unsigned processors;

 private:
  static constexpr long answer_type = 2;

  Transport(unsigned its_id, unsigned its_processors)
      : id(its_id),
        processors(its_processors),
        outboxes_(processors),
        sent_(processors),
        buffer_(4096 / sizeof(Packet) + 1) {}

  long type() const { return round_ % 2; }

  template <class Take>
  void receive_one(Take take) {
    crecv(type(), buffer_.data(), static_cast<long>(buffer_.size() * sizeof(Packet)));
    ++received_;
    for (const Packet& packet : std::span(buffer_).first(infocount() / sizeof(Packet)))
      take(packet);
  }

  Outboxes<Packet> outboxes_;
  LocalVector<std::int32_t> sent_;  // messages to each node, in this round
  std::int32_t received_ = 0;
  long round_ = 0;
  bool has_one_ = false;
  LocalVector<Packet> buffer_;
  LocalVector<Time> list_;
  LocalVector<std::int32_t> work_;
};

}  // namespace oldiron::pdes
