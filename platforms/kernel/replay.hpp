#pragma once

// What a machine's parts are fed with in place of a program.

#include <cstdint>
#include <functional>
#include <optional>

#include "platforms/kernel/time.hpp"

namespace oldiron {

struct TraceEntry {
  enum Kind : std::uint8_t { read, write, compute };
  std::uint64_t value;  // an address, or the clocks of computing
  unsigned processor;   // 0, unless the format names one
  Kind kind;
};

// A trace, dealt out to its processors.
class ReferenceSource {
 public:
  virtual ~ReferenceSource() = default;
  virtual unsigned most_processors() const = 0;
  // Those that the record covers. Known once the trace is over.
  virtual unsigned processors() const = 0;
  // From the processor's task, which it may block. Nothing at the end. Throws InputError.
  virtual std::optional<TraceEntry> next(unsigned processor) = 0;
};

struct TimedMessage {
  Picoseconds time = 0;
  unsigned source = 0;
  unsigned destination = 0;
  unsigned bytes = 0;
};

// Gives messages in the order of time, and nothing at the end.
using MessageSource = std::function<std::optional<TimedMessage>()>;

}  // namespace oldiron
