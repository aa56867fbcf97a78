#pragma once

#include <array>
#include <cstdint>

#include "include/guest/oldiron/paris_calls.h"

namespace oldiron::cm2 {

// One Paris call, as the front end hands it over.
struct Instruction {
  std::uint32_t code = 0;
  std::array<std::uint32_t, OLDIRON_PARIS_LONGEST - 1> arguments{};

  unsigned operation() const { return code & 0xffU; }
  unsigned variant() const { return code / OLDIRON_PARIS_VARIANT; }
  bool is_signed() const { return (code & OLDIRON_PARIS_SIGNED) != 0; }
  bool is_always() const { return (code & OLDIRON_PARIS_ALWAYS) != 0; }
  bool has_constant() const { return (code & OLDIRON_PARIS_CONSTANT) != 0; }
  std::uint32_t operator[](std::size_t index) const { return arguments[index]; }

  bool reaches_sequencer() const { return operation() >= OLDIRON_PARIS_CHOOSE_SET; }
  bool is_waited_for() const { return operation() >= OLDIRON_PARIS_READ; }
};

}  // namespace oldiron::cm2
