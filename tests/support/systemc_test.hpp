#pragma once

#include <gtest/gtest.h>

#include <cstdlib>
#include <functional>

#include "platforms/kernel/systemc.hpp"
#include "platforms/kernel/task.hpp"

namespace oldiron::test {

// SystemC elaborates once in a context, so each test leaves its context behind.
class SystemcTest : public testing::Test {
 protected:
  SystemcTest() {
    ::setenv("SYSTEMC_DISABLE_COPYRIGHT_MESSAGE", "1", 1);
    Agenda::start_afresh();
  }
  ~SystemcTest() override { sc_core::sc_curr_simcontext = nullptr; }
};

// Stands in for a processor.
class Script : public Task {
 public:
  explicit Script(std::function<void()> body, unsigned processor = 0)
      : Task(rank_of(Turn::processor, processor), std::move(body)) {}

  static void pass(Picoseconds time) { running().wait_until(simulated_now() + time); }
};

// A SystemC thread that runs a function, as in a user's module.
class SystemcThread : public sc_core::sc_module {
 public:
  SC_HAS_PROCESS(SystemcThread);
  SystemcThread(const sc_core::sc_module_name& name, std::function<void()> body)
      : sc_module(name), body_(std::move(body)) {
    SC_THREAD(main);
  }

 private:
  void main() { body_(); }

  std::function<void()> body_;
};

}  // namespace oldiron::test
