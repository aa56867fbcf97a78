#pragma once

#include <cstdint>
#include <string>
#include <variant>
#include <vector>

#include "platforms/kernel/probe.hpp"
#include "platforms/kernel/time.hpp"

namespace oldiron::timeline {

// From `time` until its next change. The first four are those of oldiron_activity.
struct Activity {
  enum Kind : std::uint8_t { work, search, synchronize, idle };
  Picoseconds time;
  unsigned processor;
  Kind kind;
};

// Time that is taken out of whatever the processor is doing.
struct Pause {
  enum Kind : std::uint8_t { stall, kernel };
  Picoseconds time;
  Picoseconds end;
  unsigned processor;
  Kind kind;
};

struct BusTransaction {
  Picoseconds time;  // of its address cycle
  Picoseconds asked;
  unsigned master;
  std::uint32_t address;
  std::uint8_t kind;  // a cache::Transaction
  bool supplied_by_cache;
  // The line's state in each cache, a letter of "ISEMO" for each.
  std::string before;
  std::string after;
};

// From the sender's kernel to the receiver's.
struct Message {
  Picoseconds time;
  Picoseconds end;
  unsigned source;
  unsigned destination;
  std::uint32_t bytes;
  std::int32_t type;
};

// A packet holds the channel between two neighbouring nodes.
struct LinkUse {
  Picoseconds time;
  Picoseconds end;
  unsigned from;
  unsigned to;
};

// One Paris instruction on the array.
struct ArrayStep {
  Picoseconds time;
  Picoseconds end;
  std::string name;
  std::uint32_t active;      // virtual processors whose context is set
  std::uint32_t processors;  // in the current set
  std::uint32_t messages;    // that the router carried
  std::uint32_t petit_cycles;
};

// What a simulator says of itself. For `gvt`, `lp` means nothing.
struct Progress {
  enum Kind : std::uint8_t { event, rollback, gvt };
  Picoseconds time;
  unsigned processor;
  std::uint32_t lp;
  double virtual_time;  // of the event, the one rolled back to, or GVT
  Kind kind;
};

using Event = std::variant<Activity, Pause, BusTransaction, Message, LinkUse, ArrayStep, Progress>;

}  // namespace oldiron::timeline

namespace oldiron {

// Processors run ahead, so events come only roughly in the order of their times.
using Timeline = Probe<const timeline::Event&>;

}  // namespace oldiron
