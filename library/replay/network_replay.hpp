#pragma once

#include "include/oldiron/machine.hpp"
#include "library/replay/message_reader.hpp"
#include "platforms/kernel/presentation.hpp"

namespace oldiron::replay {

// A machine's network alone, without its nodes' software.
struct NetworkReplay {
  Machine machine;
  unsigned nodes = 0;
  std::uint64_t seed = 1;

  // All throw InputError.
  void check() const;
  // Of a replay that has passed that check.
  Lanes::Network shape() const;
  // `next` is called in a child process.
  Record run(const MessageSource& next) const;
  // A CSV of messages.
  Record run_file(const std::string& file) const;
};

double mean_latency_ns(const Record& record);

}  // namespace oldiron::replay
