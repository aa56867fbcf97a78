#pragma once

// A simulator's input comes in on descriptor 3, and its result goes out on descriptor 4 as lines of
// "type name value".

#include <unistd.h>

#include <array>
#include <cinttypes>
#include <cstdio>
#include <cstdlib>
#include <span>
#include <string>

#include <oldiron/result.hpp>

namespace oldiron::pdes {

constexpr int input_descriptor = 3;
constexpr int result_descriptor = 4;

// All that is left of it.
inline std::string read_input() {
  std::string bytes;
  std::array<char, 4096> buffer{};
  for (ssize_t length = 0; (length = ::read(input_descriptor, buffer.data(), buffer.size())) > 0;) {
    bytes.append(buffer.data(), static_cast<std::size_t>(length));
  }
  return bytes;
}

// The next of it, straight to where it is needed: for input that is too long to hold twice.
template <class T>
void read_input_into(std::span<T> values) {
  for (auto rest = std::as_writable_bytes(values); !rest.empty();) {
    const ssize_t length = ::read(input_descriptor, rest.data(), rest.size());
    if (length <= 0) std::abort();
    rest = rest.subspan(static_cast<std::size_t>(length));
  }
}

template <class AnyResult>
void write_counts_and_ratios(const AnyResult& result) {
  for (const auto& [name, count] : result.counts) {
    ::dprintf(result_descriptor, "count %s %" PRIu64 "\n", name.c_str(), count);
  }
  for (const auto& [name, ratio] : result.ratios) {
    ::dprintf(result_descriptor, "ratio %s %.6g\n", name.c_str(), ratio);
  }
}

inline void write_result(Result result) {
  if (!result.is_whole) return;
  result.counts["events"] = result.events;
  ::dprintf(result_descriptor, "text digest %016" PRIx64 "\n", result.digest);
  write_counts_and_ratios(result);
}

// The whole of the main of a simulator whose input starts with a plain struct. The engine reads
// what follows as it needs it.
template <class Problem>
int streaming_main(Result (*simulate)(const Problem&)) {
  Problem problem;
  read_input_into(std::span(&problem, 1));
  write_result(simulate(problem));
  return 0;
}

}  // namespace oldiron::pdes
