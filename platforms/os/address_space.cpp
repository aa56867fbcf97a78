#include "platforms/os/address_space.hpp"

#include <fmt/format.h>
#include <sys/mman.h>

#include <algorithm>
#include <cstring>
#include <system_error>

#include "base/quantity.hpp"
#include "platforms/cpu/fault.hpp"

namespace oldiron::os {
namespace {

constexpr std::uint64_t guest_bytes = AddressSpace::all_bytes;
constexpr std::uint64_t page_count = guest_bytes / AddressSpace::page_bytes;
// The page table lies behind the guest's bytes, so the host supplies both only as they are used.
constexpr std::uint64_t reserved_bytes = guest_bytes + page_count;

std::byte* reserve() {
  void* region = ::mmap(nullptr, reserved_bytes, PROT_READ | PROT_WRITE,
                        MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
  if (region == MAP_FAILED) {
    throw std::system_error(errno, std::generic_category(), "cannot reserve 4 GiB of addresses");
  }
  return static_cast<std::byte*>(region);
}

std::string describe_refusal(Address address, Permission needed, bool is_mapped) {
  const char* action = needed == executable ? "jump to"
                       : needed == writable ? "write to"
                                            : "read of";
  const char* place = needed == writable ? "read-only" : "protected";
  if (!is_mapped) place = "unmapped";
  return fmt::format("{} {} address {:#x}{}", action, place, address,
                     address < AddressSpace::page_bytes ? " (a null pointer)" : "");
}

}  // namespace

AddressSpace::AddressSpace(std::uint64_t memory_bytes)
    : host_(reserve()),
      pages_(reinterpret_cast<std::uint8_t*>(host_ + guest_bytes)),
      memory_bytes_(memory_bytes) {}

AddressSpace::~AddressSpace() { ::munmap(host_, reserved_bytes); }

std::span<std::uint8_t> AddressSpace::pages(Address start, std::uint64_t bytes) const {
  if (bytes == 0) return {};
  return {pages_ + start / page_bytes,
          pages_ + std::min(round_up(start + bytes) / page_bytes, page_count)};
}

void AddressSpace::map(Address start, std::uint64_t bytes, unsigned permissions) {
  const bool narrowed = std::ranges::any_of(pages(start, bytes), [&](std::uint8_t page) {
    return (page & ~permissions & (readable | writable | executable)) != 0;
  });
  if (narrowed) announce_access(0, all_bytes, true);
  for (std::uint8_t& page : pages(start, bytes)) {
    // An 80386 can read any page that it can reach.
    page = static_cast<std::uint8_t>((page & resident) | mapped | permissions |
                                     (permissions != 0 ? readable : 0));
  }
  if (!narrowed) return;
  for (const auto& listener : listeners_) listener();
}

void AddressSpace::unmap(Address start, std::uint64_t bytes) {
  clear(start, bytes);
  std::ranges::fill(pages(start, bytes), 0);
}

void AddressSpace::clear(Address start, std::uint64_t bytes) {
  const auto is_resident = [](std::uint8_t page) { return (page & resident) != 0; };
  if (std::ranges::none_of(pages(start, bytes), is_resident)) return;
  announce_access(0, all_bytes, true);
  for (std::uint8_t& page : pages(start, bytes)) {
    if (!is_resident(page)) continue;
    std::memset(host_ + (&page - pages_) * page_bytes, 0, page_bytes);
    page &= ~resident;
    resident_bytes_ -= page_bytes;
  }
  for (const auto& listener : listeners_) listener();
}

bool AddressSpace::is_free(Address start, std::uint64_t bytes) const {
  return start >= lowest && start + bytes <= mappings_end &&
         std::ranges::all_of(pages(start, bytes), [](std::uint8_t page) { return page == 0; });
}

bool AddressSpace::all_have(Address start, std::uint64_t bytes, unsigned bit) const {
  return std::ranges::all_of(pages(start, bytes),
                             [&](std::uint8_t page) { return (page & bit) != 0; });
}

std::optional<Address> AddressSpace::find_free(std::uint64_t bytes) const {
  std::uint64_t found = 0;
  for (Address page = mappings_end / page_bytes; page-- > lowest / page_bytes;) {
    found = pages_[page] == 0 ? found + page_bytes : 0;
    if (found >= bytes) return page * page_bytes;
  }
  return std::nullopt;
}

std::span<std::byte> AddressSpace::touch(Address start, std::uint32_t bytes, Permission needed) {
  announce_access(start, bytes, needed == writable);
  for (std::uint64_t at = start; at < std::uint64_t{start} + bytes; at = round_up(at + 1)) {
    touch(static_cast<Address>(at), needed);
  }
  return {host_ + start, bytes};
}

void AddressSpace::touch_first(Address address, Permission needed) {
  std::uint8_t& page = pages_[address / page_bytes];
  if ((page & needed) == 0) throw cpu::Fault(describe_refusal(address, needed, page != 0));
  if (resident_bytes_ + page_bytes > memory_bytes_) {
    throw cpu::Fault(fmt::format("out of memory (memory.size is {})",
                                 format_quantity(static_cast<double>(memory_bytes_), "B")));
  }
  resident_bytes_ += page_bytes;
  page |= resident;
}

}  // namespace oldiron::os
