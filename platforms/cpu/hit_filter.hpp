#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <functional>
#include <optional>
#include <utility>
#include <vector>

#include "platforms/cpu/access.hpp"
#include "platforms/cpu/native/layout.hpp"

namespace oldiron::cpu {

// The accesses that need no word with the memory system. A cache grants the most recently used
// line of each set: using it again changes neither tags nor replacement order, so skipping the
// cache is exact. A filter that has been granted nothing passes everything on.
//
// Under LRU with two ways or more, the line that was granted before is still there too. The filter
// can restore it by itself, and the cache asks about that before it next uses the set.
class HitFilter {
 public:
  // Both are powers of two, and a line has at least 8 bytes.
  HitFilter(std::uint32_t line_bytes, std::uint32_t sets)
      : entries_(sets),
        earlier_(sets),
        shown_(entries_.data()),
        line_mask_(~(line_bytes - 1)),
        line_shift_(static_cast<std::uint32_t>(std::countr_zero(line_bytes))),
        set_mask_(sets - 1) {}
  HitFilter(HitFilter&&) = default;

  // A misaligned access never hits, so a hit lies within one line.
  template <Access Kind>
  [[gnu::always_inline]] bool hits(std::uint32_t address, std::uint32_t size) const {
    return passes(shown_[set_of(address)], address, size, Kind);
  }

  // From now on nothing hits, so that every access can be observed. would_hit() tells those that
  // must then be treated as hits all the same.
  void hide_grants(std::size_t least_sets = 0) {
    blank_.resize(std::max({blank_.size(), entries_.size(), least_sets}));
    shown_ = blank_.data();
  }
  bool would_hit(std::uint32_t address, std::uint32_t size, Access kind) const {
    return !blank_.empty() && passes(entries_[set_of(address)], address, size, kind);
  }

  void grant(std::uint32_t address, bool writable) {
    if (!enabled_) return;
    const std::uint32_t line = line_of(address);
    Entry& entry = entries_[set_of(address)];
    if (keeps_earlier_ && entry.readable != line) earlier_[set_of(address)].grant = entry;
    entry = {line, writable ? line : no_line};
  }
  void revoke(std::uint32_t address) {
    entries_[set_of(address)] = {};
    earlier_[set_of(address)].grant = {};
    tell_watcher();
  }
  void revoke_all() {
    std::ranges::fill(entries_, Entry{});
    for (Earlier& earlier : earlier_) earlier.grant = {};
    tell_watcher();
  }

  void keep_earlier_grants() { keeps_earlier_ = true; }
  // If the set's earlier grant lets this access through, the two grants change places.
  bool restore(std::uint32_t address, std::uint32_t size, Access kind) {
    Earlier& earlier = earlier_[set_of(address)];
    if (!passes(earlier.grant, address, size, kind) || !blank_.empty()) return false;
    earlier.restored = earlier.grant.readable;
    std::swap(earlier.grant, entries_[set_of(address)]);
    return true;
  }
  // The line that was last restored in this set, if any has been since the last call.
  std::optional<std::uint32_t> take_restored(std::uint32_t address) {
    const std::uint32_t line = std::exchange(earlier_[set_of(address)].restored, no_line);
    return line == no_line ? std::nullopt : std::optional(line);
  }

  // Another processor has written to memory that may be granted here, and stays so.
  void note_write() { tell_watcher(); }

  // Called once, at the next revocation or such write.
  void watch(std::function<void()> watcher) { watcher_ = std::move(watcher); }
  void disable() { enabled_ = false; }

  std::uint32_t line_of(std::uint32_t address) const { return address & line_mask_; }
  std::uint32_t line_bytes() const { return -line_mask_; }

  // For native code, which tests for hits itself.
  FilterShape shape() const { return {line_bytes(), set_mask_ + 1}; }
  const void* entries_pointer() const { return static_cast<const void*>(&shown_); }

 private:
  static constexpr std::uint32_t no_line = UINT32_MAX;
  struct Entry {
    std::uint32_t readable = no_line;
    std::uint32_t writable = no_line;
  };
  struct Earlier {
    Entry grant;
    std::uint32_t restored = no_line;
  };

  std::uint32_t set_of(std::uint32_t address) const { return (address >> line_shift_) & set_mask_; }

  [[gnu::always_inline]] bool passes(const Entry& entry, std::uint32_t address, std::uint32_t size,
                                     Access kind) const {
    return (address & (line_mask_ | (size - 1))) ==
           (kind == Access::write ? entry.writable : entry.readable);
  }

  void tell_watcher() {
    if (watcher_) std::exchange(watcher_, nullptr)();
  }

  std::vector<Entry> entries_;
  std::vector<Earlier> earlier_;
  std::vector<Entry> blank_;
  const Entry* shown_;
  std::uint32_t line_mask_;
  std::uint32_t line_shift_;
  std::uint32_t set_mask_;
  bool enabled_ = true;
  bool keeps_earlier_ = false;
  std::function<void()> watcher_;
};

}  // namespace oldiron::cpu
