#pragma once

#include <string>

#include "platforms/os/processor.hpp"

namespace oldiron::os {

// What a debugger may reach of one processor.
struct ProcessorView {
  const Processor& processor;
  const std::string& title;
  Process& process;
  cpu::Core& core;
  Thread* const& thread;  // whose registers are in the core, or null
};

// Is told of every processor of the run, whatever the machine. It must not yield to SystemC.
class Observer {
 public:
  virtual ~Observer() = default;
  virtual void add_processor(const ProcessorView& view) = 0;
  virtual void faulted(const cpu::Core& core, const std::string& cause) = 0;
};

// Set before the machine is built. A host process emulates one run.
inline Observer* observer = nullptr;

}  // namespace oldiron::os
