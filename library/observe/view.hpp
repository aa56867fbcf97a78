#pragma once

#include <cstdint>
#include <string>

#include "include/oldiron/run.hpp"
#include "library/observe/recording.hpp"

namespace oldiron::observing {

// One page that needs no other file, of at most `most_bytes`.
std::string view_page(const Recording& recording, const RunRequest& request, const Record& record,
                      std::uint64_t most_bytes);

}  // namespace oldiron::observing
