#pragma once

#include <unistd.h>

#include <array>
#include <cinttypes>
#include <cstdio>
#include <oldiron/model.hpp>

#include "engines/common/result.hpp"

namespace oldiron::pdes {

// The whole of a simulator's main: the setup comes in on descriptor 3, and the result goes out on
// descriptor 4 as lines of "type name value".
template <Model M>
int guest_main(Result (*simulate)(const M&, const Setup&)) {
  constexpr int setup_descriptor = 3;
  constexpr int result_descriptor = 4;
  std::string bytes;
  std::array<char, 4096> buffer{};
  for (ssize_t length = 0; (length = ::read(setup_descriptor, buffer.data(), buffer.size())) > 0;) {
    bytes.append(buffer.data(), static_cast<std::size_t>(length));
  }
  const Setup setup = Setup::decode(bytes);
  Result result = simulate(M(setup), setup);

  result.counts["events"] = result.events;
  ::dprintf(result_descriptor, "text digest %016" PRIx64 "\n", result.digest);
  for (const auto& [name, count] : result.counts) {
    ::dprintf(result_descriptor, "count %s %" PRIu64 "\n", name.c_str(), count);
  }
  for (const auto& [name, ratio] : result.ratios) {
    ::dprintf(result_descriptor, "ratio %s %.6g\n", name.c_str(), ratio);
  }
  return 0;
}

}  // namespace oldiron::pdes
