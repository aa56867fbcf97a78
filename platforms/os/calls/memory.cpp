// The heap and mappings. The program's text is decoded once, so no call may change it.

#include "platforms/os/system_call.hpp"

namespace oldiron::os {
namespace {

constexpr std::uint32_t page_bytes = AddressSpace::page_bytes;
constexpr unsigned all_permissions = readable | writable | executable;
constexpr std::uint32_t map_shared = 0x01;
constexpr std::uint32_t map_fixed = 0x10;
constexpr std::uint32_t map_anonymous = 0x20;

void check_changeable(const Process& process, Address start, std::uint64_t bytes) {
  if (start % page_bytes != 0 || start < AddressSpace::lowest ||
      start + bytes > AddressSpace::stack_top) {
    throw Errno{EINVAL};
  }
  if (process.overlaps_text(start, bytes)) throw Errno{EACCES};
}

std::int64_t move_break(SystemCall& call) {
  Process& process = call.process;
  const Address wanted = call[0];
  if (wanted < process.heap_start || wanted > AddressSpace::mappings_end) return process.heap_end;
  const auto old_top = static_cast<Address>(AddressSpace::round_up(process.heap_end));
  const auto new_top = static_cast<Address>(AddressSpace::round_up(wanted));
  if (new_top <= old_top) {
    process.memory.unmap(new_top, old_top - new_top);
  } else if (new_top - old_top <= process.memory.memory_bytes() &&
             process.memory.is_free(old_top, new_top - old_top)) {
    process.memory.map(old_top, new_top - old_top, writable);
  } else {
    return process.heap_end;
  }
  return process.heap_end = wanted;
}

// A file is copied in, so changes could not be shared with it.
void copy_file_in(SystemCall& call, Address start) {
  OpenFile& file = *call.file(4);
  call.process.memory.map(start, call[1], writable);
  try {
    at_offset(file, std::int64_t{call[5]} * page_bytes, [&] {
      return static_cast<std::int64_t>(file.read(call.bytes(start, call[1], writable)));
    });
  } catch (const Errno&) {
    call.process.memory.unmap(start, call[1]);
    throw;
  }
}

std::int64_t map(SystemCall& call) {
  AddressSpace& memory = call.process.memory;
  const std::uint32_t bytes = call[1];
  const unsigned permissions = call[2] & all_permissions;
  const std::uint32_t flags = call[3];
  const bool from_file = (flags & map_anonymous) == 0;
  if (bytes == 0) return -EINVAL;
  if (from_file && (flags & map_shared) != 0 && (permissions & writable) != 0) return -ENODEV;

  const std::optional<Address> start = (flags & map_fixed) != 0 ? call[0] : memory.find_free(bytes);
  if (!start || (permissions != 0 && bytes > memory.memory_bytes())) {
    call.process.refused_bytes = bytes;
    return -ENOMEM;
  }
  check_changeable(call.process, *start, bytes);
  memory.unmap(*start, bytes);
  if (from_file) copy_file_in(call, *start);
  memory.map(*start, bytes, permissions);
  return *start;
}

std::int64_t unmap(SystemCall& call) {
  check_changeable(call.process, call[0], call[1]);
  call.process.memory.unmap(call[0], call[1]);
  return 0;
}

std::int64_t protect(SystemCall& call) {
  check_changeable(call.process, call[0], call[1]);
  if (!call.process.memory.is_mapped(call[0], call[1])) return -ENOMEM;
  call.process.memory.map(call[0], call[1], call[2] & all_permissions);
  return 0;
}

std::int64_t advise(SystemCall& call) {
  constexpr std::uint32_t not_needed = 4;
  if (call[2] != not_needed) return 0;
  check_changeable(call.process, call[0], call[1]);
  call.process.memory.clear(call[0], call[1]);
  return 0;
}

}  // namespace

CallTable memory_calls() {
  return {{45, move_break}, {91, unmap}, {125, protect}, {192, map}, {219, advise}};
}

}  // namespace oldiron::os
