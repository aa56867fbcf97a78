#pragma once

#include <string>

#include "platforms/processor/processor.hpp"

namespace oldiron::os {

// What an observer may reach of one processor.
struct ProcessorView {
  const Processor& processor;
  const std::string& title;
  Process& process;
  cpu::Core& core;
  Thread* const& thread;  // whose registers are in the core, or null
};

// One access to one line.
struct MemoryReference {
  Address address = 0;
  cpu::Access kind = cpu::Access::read;
  Picoseconds time = 0;
  Picoseconds stall = 0;
  Outcome outcome = Outcome::hit;
};

// Is told of every processor of the run, whatever the machine. It must not yield to SystemC.
class Observer {
 public:
  virtual ~Observer() = default;
  virtual void add_processor(const ProcessorView& view) = 0;
  virtual void faulted(const cpu::Core& /*core*/, const std::string& /*cause*/) {}

  virtual bool wants_references() const { return false; }
  virtual void referred(const cpu::Core& /*core*/, const MemoryReference& /*reference*/) {}
  // The poll loop that has just made a turn made this many more, which were passed over.
  virtual void repeated_poll(const cpu::Core& /*core*/, std::uint64_t /*turns*/) {}
  virtual void spun(const cpu::Core& /*core*/, std::uint64_t /*clocks*/) {}
};

// Set before the machine is built. A host process emulates one run.
inline Observer* observer = nullptr;

inline bool references_are_observed() {
  return observer != nullptr && observer->wants_references();
}

}  // namespace oldiron::os
