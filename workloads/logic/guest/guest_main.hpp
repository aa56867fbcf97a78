#pragma once

#include <oldiron/guest_io.hpp>
#include "workloads/logic/guest/guest_log.hpp"

namespace oldiron::logic {

// The whole of a logic simulator's main. The host adds the events and the digest.
inline int guest_main(Result (*simulate)(const Circuit&)) {
  const Result result = simulate(Circuit::decode(pdes::read_input()));
  write_mark(Entry::end);
  pdes::write_counts_and_ratios(result);
  return 0;
}

}  // namespace oldiron::logic
