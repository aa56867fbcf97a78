#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <unordered_map>

#include "platforms/cpu/block.hpp"
#include "platforms/cpu/cost_model.hpp"
#include "platforms/cpu/native/translator.hpp"

namespace oldiron::cpu {

// The blocks of a program's text, each decoded once and shared by all processors. The text never
// changes, so nothing is ever thrown away.
class CodeCache {
 public:
  struct Options {
    // An op before each instruction, which costs no clocks, tells the core's port. Such code is
    // only ever interpreted.
    bool announces;
    // Native code keeps the core's journal.
    bool journals;
  };

  CodeCache(std::span<const std::byte> text, std::uint32_t text_address, const CostModel& costs,
            Options options = {})
      : text_(text), text_address_(text_address), costs_(costs), options_(options) {}

  // For the same text and the same cores, on another host thread.
  std::unique_ptr<CodeCache> empty_twin() const;
  Options options() const { return options_; }
  // From this address, which lies in the text, to its end.
  std::span<const std::byte> text_from(std::uint32_t address) const {
    return text_.subspan(address - text_address_);
  }

  // Decodes and prices up to `limit` instructions from `bytes`, which lie at `address`.
  Block translate(std::span<const std::byte> bytes, std::uint32_t address, unsigned limit) const;

  // Null outside the text.
  const Block* find(std::uint32_t address) {
    const Block* block = recent_[address % recent_.size()];
    return block != nullptr && block->start == address ? block : find_or_translate(address);
  }

  const CostModel& costs() const { return costs_; }
  std::span<const Block* const> recent() const { return recent_; }

  // Native code is made for the filters of the first core. Returns that core's layout.
  const CoreLayout& adopt(const CoreLayout& layout);
  void make_native(const Block& block);

 private:
  const Block* find_or_translate(std::uint32_t address);

  std::span<const std::byte> text_;
  std::uint32_t text_address_;
  const CostModel& costs_;
  Options options_;
  std::unordered_map<std::uint32_t, Block> blocks_;
  std::array<const Block*, 4096> recent_{};
  unsigned hot_after_ = NativeTranslator::threshold();
  std::optional<NativeTranslator> translator_;
};

}  // namespace oldiron::cpu
