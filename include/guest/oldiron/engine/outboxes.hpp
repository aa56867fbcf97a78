#pragma once

#include <oldiron/engine/local_memory.hpp>

namespace oldiron::pdes {

// The packets for each processor that wait to go together.
template <class Packet>
class Outboxes {
 public:
  explicit Outboxes(unsigned processors) : boxes_(processors) {}

  void add(unsigned to, const Packet& packet) {
    if (boxes_[to].empty()) used_.push_back(to);
    boxes_[to].push_back(packet);
  }

  template <class Send>
  void empty_into(Send send) {
    for (const unsigned to : used_) {
      send(to, std::span<const Packet>(boxes_[to]));
      boxes_[to].clear();
    }
    used_.clear();
  }

 private:
  LocalVector<LocalVector<Packet>> boxes_;
  LocalVector<unsigned> used_;
};

}  // namespace oldiron::pdes
