#pragma once

#include <functional>

#include "include/oldiron/machine.hpp"
#include "library/replay/message_reader.hpp"

namespace oldiron::replay {

// A machine's network alone, without its nodes' software.
struct NetworkReplay {
  Machine machine;
  unsigned nodes = 0;
  std::uint64_t seed = 1;

  // Both throw InputError.
  void check() const;
  // `next` gives messages in the order of time. It is called in a child process.
  Record run(const std::function<std::optional<TimedMessage>()>& next) const;
  // A CSV of messages.
  Record run_file(const std::string& file) const;
};

double mean_latency_ns(const Record& record);

}  // namespace oldiron::replay
