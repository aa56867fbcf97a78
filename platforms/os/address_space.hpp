#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <vector>

namespace oldiron::os {

using Address = std::uint32_t;

// The bits of Linux's PROT_READ, PROT_WRITE and PROT_EXEC.
enum Permission : std::uint8_t { readable = 1, writable = 2, executable = 4 };

// A guest's 32-bit memory. A page uses the machine's memory from the moment it is first touched.
class AddressSpace {
 public:
  static constexpr std::uint32_t page_bytes = 4096;
  static constexpr std::uint64_t all_bytes = std::uint64_t{1} << 32U;
  static constexpr Address lowest = 0x10000;
  static constexpr Address mappings_end = 0xbf000000;
  static constexpr Address stack_top = 0xc0000000;
  static constexpr std::uint32_t stack_bytes = 8U << 20U;

  static constexpr std::uint64_t round_up(std::uint64_t bytes) {
    return (bytes + page_bytes - 1) / page_bytes * page_bytes;
  }

  explicit AddressSpace(std::uint64_t memory_bytes);
  AddressSpace(const AddressSpace&) = delete;
  AddressSpace& operator=(const AddressSpace&) = delete;
  ~AddressSpace();

  std::byte* host() const { return host_; }
  std::uint64_t memory_bytes() const { return memory_bytes_; }
  std::uint64_t free_bytes() const { return memory_bytes_ - resident_bytes_; }

  // These take in every page that the range touches. Unmapping clears the bytes.
  void map(Address start, std::uint64_t bytes, unsigned permissions);
  void unmap(Address start, std::uint64_t bytes);
  void clear(Address start, std::uint64_t bytes);
  bool is_mapped(Address start, std::uint64_t bytes) const {
    return all_have(start, bytes, mapped);
  }
  bool is_free(Address start, std::uint64_t bytes) const;
  bool allows(Address start, std::uint64_t bytes, Permission needed) const {
    return all_have(start, bytes, needed);
  }
  bool allows(Address address, Permission needed) const {
    return (pages_[address / page_bytes] & needed) != 0;
  }
  std::optional<Address> find_free(std::uint64_t bytes) const;

  // Called whenever a page may have lost a permission.
  void on_protection_change(std::function<void()> listener) {
    listeners_.push_back(std::move(listener));
  }

  // Processors may be ahead of the present. They are told before anything but their own caches uses
  // these bytes, and with `all_bytes` before a page loses a permission.
  using AccessListener = std::function<void(Address start, std::uint64_t bytes, bool writes)>;
  void before_outside_access(AccessListener listener) {
    access_listeners_.push_back(std::move(listener));
  }
  void announce_access(Address start, std::uint64_t bytes, bool writes) const {
    for (const AccessListener& listener : access_listeners_) listener(start, bytes, writes);
  }

  // For a processor's access within a page. Throws cpu::Fault.
  void touch(Address address, Permission needed) {
    const unsigned wanted = needed | resident;
    if ((pages_[address / page_bytes] & wanted) != wanted) touch_first(address, needed);
  }
  // The same for the kernel's, of any length, which it announces.
  std::span<std::byte> touch(Address start, std::uint32_t bytes, Permission needed);

 private:
  static constexpr std::uint8_t mapped = 8;
  static constexpr std::uint8_t resident = 16;

  std::span<std::uint8_t> pages(Address start, std::uint64_t bytes) const;
  bool all_have(Address start, std::uint64_t bytes, unsigned bit) const;
  void touch_first(Address address, Permission needed);

  std::byte* host_;
  std::uint8_t* pages_;
  std::uint64_t memory_bytes_;
  std::uint64_t resident_bytes_ = 0;
  std::vector<std::function<void()>> listeners_;
  std::vector<AccessListener> access_listeners_;
};

}  // namespace oldiron::os
