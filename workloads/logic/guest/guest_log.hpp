#pragma once

#include <unistd.h>

#include <cstdlib>
#include <span>

#include "workloads/logic/guest/log.hpp"

namespace oldiron::logic {

constexpr int log_descriptor = 4;

inline void write_entries(std::span<const Entry> entries) {
  const auto bytes = static_cast<ssize_t>(entries.size_bytes());
  if (::write(log_descriptor, entries.data(), entries.size_bytes()) != bytes) std::abort();
}

inline void write_mark(Entry::Mark mark, Event detail = 0) {
  const Entry entry{mark, detail};
  write_entries({&entry, 1});
}

}  // namespace oldiron::logic
