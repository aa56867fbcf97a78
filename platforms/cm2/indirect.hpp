#pragma once

#include "platforms/cm2/column.hpp"
#include "platforms/cm2/memory.hpp"

namespace oldiron::cm2 {

// Arrays in each processor's memory, which each indexes by a number of its own.
class Indirect {
 public:
  struct Access {
    Bits value;
    unsigned length;
    Memory::Place array;
    unsigned element_length;
    Bits index;
    unsigned index_length;
    std::uint32_t limit;
    bool stores;
  };

  // Both throw cpu::Fault for an index that reaches the limit.
  // Elements of whole words, which the chip that 32 processors share serves to each in turn.
  void by_words(const Access& access);
  // Any elements, by bit cycles: each is offered to all processors, and those that want it take it.
  void by_bits(const Access& access);

 private:
  void read_indices(const Access& access);

  Column indices_;
  Column values_;
};

}  // namespace oldiron::cm2
