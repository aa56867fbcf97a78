#pragma once

#include <unistd.h>

#include <array>
#include <cinttypes>
#include <cstdio>
#include <string>

#include "workloads/logic/guest_log.hpp"

namespace oldiron::logic {

inline Circuit read_circuit() {
  constexpr int circuit_descriptor = 3;
  std::string bytes;
  std::array<char, 4096> buffer{};
  while (true) {
    const ssize_t length = ::read(circuit_descriptor, buffer.data(), buffer.size());
    if (length <= 0) return Circuit::decode(bytes);
    bytes.append(buffer.data(), static_cast<std::size_t>(length));
  }
}

// The whole of a logic simulator's main. The host adds the events and the digest.
inline int guest_main(Result (*simulate)(const Circuit&)) {
  const Result result = simulate(read_circuit());
  write_mark(Entry::end);
  for (const auto& [name, count] : result.counts) {
    ::dprintf(log_descriptor, "count %s %" PRIu64 "\n", name.c_str(), count);
  }
  for (const auto& [name, ratio] : result.ratios) {
    ::dprintf(log_descriptor, "ratio %s %.6g\n", name.c_str(), ratio);
  }
  return 0;
}

}  // namespace oldiron::logic
