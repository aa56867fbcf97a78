#pragma once

#include <gtest/gtest.h>

#include <cstdlib>
#include <functional>

#include "platforms/kernel/systemc.hpp"

namespace oldiron::test {

// SystemC elaborates once in a context, so each test leaves its context behind.
class SystemcTest : public testing::Test {
 protected:
  SystemcTest() { ::setenv("SYSTEMC_DISABLE_COPYRIGHT_MESSAGE", "1", 1); }
  ~SystemcTest() override { sc_core::sc_curr_simcontext = nullptr; }
};

// A SystemC thread that runs a function.
class Script : public sc_core::sc_module {
 public:
  SC_HAS_PROCESS(Script);
  Script(const sc_core::sc_module_name& name, std::function<void()> body)
      : sc_module(name), body_(std::move(body)) {
    SC_THREAD(main);
  }

 private:
  void main() { body_(); }

  std::function<void()> body_;
};

}  // namespace oldiron::test
