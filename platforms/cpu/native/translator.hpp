#pragma once

#include <cstddef>
#include <memory>

#include "platforms/cpu/block.hpp"
#include "platforms/cpu/native/layout.hpp"

namespace oldiron::cpu {

class CodeCache;

// Gives a block's common integer instructions the host's own code, in place of their handlers.
// That code goes from block to block with the guest's registers in the host's. At a miss or
// anything else unusual it puts them back, and jumps to the handler of the instruction that it has
// reached. So the interpreter alone talks to the machine.
class NativeTranslator {
 public:
  explicit NativeTranslator(const CoreLayout& layout);
  NativeTranslator(const NativeTranslator&) = delete;
  NativeTranslator& operator=(const NativeTranslator&) = delete;
  ~NativeTranslator();

  // How often a block is interpreted first; 0 if none is ever translated.
  static unsigned threshold();

  const CoreLayout& layout() const { return layout_; }
  // The entry of a block that is not translated.
  const void* way_out() const;
  // The block is left as it is if the host refuses executable memory.
  void translate(Block& block, CodeCache& code);

 private:
  struct Runtime;

  CoreLayout layout_;
  std::unique_ptr<Runtime> runtime_;
};

}  // namespace oldiron::cpu
