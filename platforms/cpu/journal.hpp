#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <memory>

namespace oldiron::cpu {

// What a core has read and written since its checkpoint, so that the writes can be undone.
//
// Each 16 bytes of memory have a slot, which they share with others, and an access stamps its slot
// with the present epoch. So has_used() may say yes in error, but never no.
class Journal {
 public:
  static constexpr unsigned granule_shift = 4;
  static constexpr std::uint32_t slots = 4096;
  // The most clocks that a core may run from one checkpoint.
  static constexpr std::uint32_t most_clocks = 1U << 15U;

  struct Write {
    std::uint32_t address;  // of a whole word
    std::uint32_t before;
  };

  // Native code writes at most once a clock. The interpreter looks at is_full().
  void open() {
    log_.reset(new Write[2 * most_clocks + 4096]);
    next_ = log_.get();
  }
  bool is_full() const { return next_ - log_.get() >= most_clocks; }

  // The access lies within one word.
  void note_read(std::uint32_t address) { read_[slot_of(address)] = epoch_; }
  void note_write(std::uint32_t address, const std::byte* memory) {
    written_[slot_of(address)] = epoch_;
    next_->address = address & ~3U;
    std::memcpy(&next_->before, memory + next_->address, sizeof next_->before);
    ++next_;
  }

  bool has_used(std::uint32_t start, std::uint64_t bytes, bool counting_reads) const {
    const std::uint64_t end = start + std::min<std::uint64_t>(bytes, slots << granule_shift);
    for (std::uint64_t at = start >> granule_shift; at << granule_shift < end; ++at) {
      if (written_[at % slots] == epoch_ || (counting_reads && read_[at % slots] == epoch_)) {
        return true;
      }
    }
    return false;
  }

  void undo(std::byte* memory) {
    while (next_ != log_.get()) {
      --next_;
      std::memcpy(memory + next_->address, &next_->before, sizeof next_->before);
    }
  }
  void begin_epoch() {
    ++epoch_;
    next_ = log_.get();
  }

 private:
  friend class Core;  // which tells native code where the parts lie

  static std::uint32_t slot_of(std::uint32_t address) { return (address >> granule_shift) % slots; }

  Write* next_ = nullptr;
  std::uint8_t epoch_ = 0;
  std::unique_ptr<Write[]> log_;
  std::array<std::uint8_t, slots> read_{};
  std::array<std::uint8_t, slots> written_{};
};

}  // namespace oldiron::cpu
