#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <functional>
#include <optional>
#include <span>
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
// can restore it by itself, so the cache asks for the latest line before it next uses the set.
class HitFilter {
 public:
  // Both are powers of two, and a line has at least 8 bytes.
  HitFilter(std::uint32_t line_bytes, std::uint32_t sets)
      : entries_(sets),
        shown_(entries_.data()),
        line_mask_(~(line_bytes - 1)),
        line_shift_(static_cast<std::uint32_t>(std::countr_zero(line_bytes))),
        set_mask_(sets - 1) {}
  HitFilter(HitFilter&&) = default;

  // A misaligned access never hits, so a hit lies within one line.
  template <Access Kind>
  [[gnu::always_inline]] bool hits(std::uint32_t address, std::uint32_t size) const {
    return passes(shown_[set_of(address)].latest, address, size, Kind);
  }

  // While the grants are hidden nothing hits, so that every access takes the core's slow path.
  // would_hit() tells those that must then be treated as hits all the same.
  void hide_grants(std::size_t least_sets = 0) {
    if (const std::size_t sets = std::max<std::size_t>(set_mask_ + 1, least_sets);
        blank_.size() < sets) {
      blank_.resize(sets);
    }
    shown_ = blank_.data();
  }
  void show_grants() { shown_ = entries_.data(); }
  bool is_hidden() const { return shown_ != entries_.data(); }
  bool would_hit(std::uint32_t address, std::uint32_t size, Access kind) const {
    return passes(entries_[set_of(address)].latest, address, size, kind);
  }

  // The set's latest line is about to be this one.
  void make_way(std::uint32_t address) {
    const std::uint32_t line = line_of(address);
    auto& [latest, earlier] = entries_[set_of(address)];
    if (keeps_earlier_ && latest.readable != line &&
        (latest.readable != no_line || earlier.readable == line)) {
      earlier = latest;
    }
    latest = {};
  }
  void grant(std::uint32_t address, bool writable) {
    if (!enabled_) return;
    make_way(address);
    entries_[set_of(address)].latest = {line_of(address), writable ? line_of(address) : no_line};
  }
  // These two are for a core that is not ahead.
  void revoke_set(std::uint32_t address) { entries_[set_of(address)] = {}; }
  void revoke_all() {
    // The cache has yet to learn which line is the latest. With this bit set, no access matches it.
    constexpr std::uint32_t revoked = 4;
    for (Entry& entry : entries_) entry = {.latest = {.readable = entry.latest.readable | revoked}};
  }

  // Someone else takes the right to write a line, or with `reads_too` the whole line.
  void claim(std::uint32_t address, bool reads_too) {
    const std::uint32_t line = line_of(address);
    const std::array grants{&entries_[set_of(address)].latest, &entries_[set_of(address)].earlier};
    const auto is_lost = [&](const Grant* grant) {
      return (reads_too ? grant->readable : grant->writable) == line;
    };
    if (std::ranges::none_of(grants, is_lost)) return;
    if (before_claim_) before_claim_(line, reads_too);
    for (Grant* grant : grants) {
      if (is_lost(grant)) *grant = {reads_too ? no_line : line, no_line};
    }
  }
  // Is called while the grant still stands, for a core that may have used it too late.
  void before_claim(std::function<void(std::uint32_t line, bool reads_too)> action) {
    before_claim_ = std::move(action);
  }

  void keep_earlier_grants() { keeps_earlier_ = true; }
  // If the set's earlier grant lets this access through, the two grants change places.
  bool restore(std::uint32_t address, std::uint32_t size, Access kind) {
    if (!passes(entries_[set_of(address)].earlier, address, size, kind)) return false;
    swap_grants(address);
    return true;
  }
  void swap_grants(std::uint32_t address) {
    auto& [latest, earlier] = entries_[set_of(address)];
    std::swap(latest, earlier);
  }
  // The set's latest line, if it may have been restored.
  std::optional<std::uint32_t> latest_line(std::uint32_t address) const {
    const std::uint32_t line = entries_[set_of(address)].latest.readable;
    return keeps_earlier_ && line != no_line ? std::optional(line_of(line)) : std::nullopt;
  }

  // Where the cache keeps its tags. A miss is seen well before its turn, so the host can load them
  // early.
  void locate_tags(std::span<const std::byte> tags) {
    tags_ = tags.data();
    tag_bytes_ = tags.size() / entries_.size();
  }
  void prefetch_tags(std::uint32_t address) const {
    __builtin_prefetch(tags_ + set_of(address) * tag_bytes_);
  }

  void disable() { enabled_ = false; }

  std::uint32_t line_of(std::uint32_t address) const { return address & line_mask_; }
  std::uint32_t line_bytes() const { return -line_mask_; }

  // For native code, which tests for hits itself.
  FilterShape shape() const { return {line_bytes(), set_mask_ + 1}; }
  const void* entries_pointer() const { return static_cast<const void*>(&shown_); }

 private:
  static constexpr std::uint32_t no_line = UINT32_MAX;
  struct Grant {
    std::uint32_t readable = no_line;
    std::uint32_t writable = no_line;
  };
  struct Entry {
    Grant latest;
    Grant earlier;
  };
  static_assert(sizeof(Entry) == FilterShape::entry_bytes);

  std::uint32_t set_of(std::uint32_t address) const { return (address >> line_shift_) & set_mask_; }

  [[gnu::always_inline]] bool passes(const Grant& entry, std::uint32_t address, std::uint32_t size,
                                     Access kind) const {
    return (address & (line_mask_ | (size - 1))) ==
           (kind == Access::write ? entry.writable : entry.readable);
  }

  std::vector<Entry> entries_;
  std::vector<Entry> blank_;
  const Entry* shown_;
  std::uint32_t line_mask_;
  std::uint32_t line_shift_;
  std::uint32_t set_mask_;
  const std::byte* tags_ = nullptr;
  std::size_t tag_bytes_ = 0;  // of a set
  bool enabled_ = true;
  bool keeps_earlier_ = false;
  std::function<void(std::uint32_t, bool)> before_claim_;
};

}  // namespace oldiron::cpu
