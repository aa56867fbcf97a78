#pragma once

// Where the parts of the simulated multiprocessor lie among the LPs. The host and the guest both
// read this file.

#include <bit>
#include <cstdint>

namespace oldiron::multiprocessor {

// Processors, the stages of 2 x 2 switches that carry requests, memories, and the stages that carry
// replies. Stage s joins the lines whose numbers differ in bit s, and leaves that bit as the
// destination has it.
struct Layout {
  enum class Kind : std::uint8_t { processor, network, memory };

  explicit Layout(unsigned its_size)
      : size(its_size), stages(static_cast<unsigned>(std::countr_zero(size))) {}

  unsigned half() const { return size + stages * size / 2; }  // of the LPs: those on the way there
  unsigned lps() const { return 2 * half(); }

  Kind kind_of(unsigned lp) const {
    if (lp % half() >= size) return Kind::network;
    return lp < size ? Kind::processor : Kind::memory;
  }
  unsigned stage_of(unsigned lp) const { return (lp % half() - size) / (size / 2); }

  // The LP that a line enters before a stage. After the last, that is its memory or processor.
  unsigned entered(bool by_replies, unsigned stage, unsigned line) const {
    if (stage == stages) return (by_replies ? 0 : half()) + line;
    const unsigned below = (1U << stage) - 1;
    return (by_replies ? half() : 0) + size + stage * size / 2 +
           ((line >> 1U & ~below) | (line & below));
  }

  unsigned size;
  unsigned stages;
};

}  // namespace oldiron::multiprocessor
