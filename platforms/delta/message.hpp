#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <vector>

#include "platforms/kernel/time.hpp"

namespace oldiron::delta {

struct Operation;

// One message on its way. Both ends refer to it, and its packets carry only their length.
struct Message {
  static constexpr std::int32_t first_forced_type = 1 << 30;

  unsigned source = 0;
  unsigned destination = 0;
  std::int32_t type = 0;
  bool global = false;
  std::uint32_t length = 0;
  std::vector<std::byte> bytes;
  Picoseconds sent_at = 0;

  bool asks_first = false;  // its data waits for the destination's grant
  bool granted = false;
  bool has_buffer = false;  // room for it is reserved at the destination
  bool whole = false;       // all of it has arrived
  std::shared_ptr<Operation> send;
  std::shared_ptr<Operation> receive;

  bool forced() const { return type >= first_forced_type; }
  bool matches(std::int32_t selector, bool in_global) const {
    if (global != in_global) return false;
    if (selector >= 0) return type == selector;
    return (selector >> std::min(type, 30) & 1) != 0;
  }
};

using MessagePointer = std::shared_ptr<Message>;

}  // namespace oldiron::delta
