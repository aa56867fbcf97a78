// Calls on files that are already open.

#include <algorithm>

#include "platforms/os/system_call.hpp"

namespace oldiron::os {
namespace {

constexpr std::uint32_t most_files = 256;
constexpr int broken_pipe_status = 128 + 13;

using Transfer = std::int64_t (*)(SystemCall&, Address, std::uint32_t);

std::int64_t read_into(SystemCall& call, Address address, std::uint32_t size) {
  return static_cast<std::int64_t>(call.file(0)->read(call.bytes(address, size, writable)));
}

std::int64_t write_from(SystemCall& call, Address address, std::uint32_t size) {
  try {
    return static_cast<std::int64_t>(call.file(0)->write(call.bytes(address, size, readable)));
  } catch (const Errno& error) {
    if (error.number == EPIPE) call.process.exit(broken_pipe_status);
    throw;
  }
}

template <Transfer Move>
std::int64_t whole(SystemCall& call) {
  return Move(call, call[1], call[2]);
}

template <Transfer Move>
std::int64_t vectored(SystemCall& call) {
  if (call[2] > 1024) return -EINVAL;
  std::int64_t total = 0;
  for (std::uint32_t i = 0; i < call[2]; ++i) {
    const auto [address, size] = call.get<std::array<std::uint32_t, 2>>(call[1] + 8 * i);
    const std::int64_t moved = Move(call, address, size);
    total += moved;
    if (moved < size) break;
  }
  return total;
}

std::int64_t join(std::uint32_t high, std::uint32_t low) {
  return static_cast<std::int64_t>(std::uint64_t{high} << 32U | low);
}

template <Transfer Move>
std::int64_t positioned(SystemCall& call) {
  return at_offset(*call.file(0), join(call[4], call[3]), [&] { return whole<Move>(call); });
}

std::int64_t close(SystemCall& call) {
  call.file(0).reset();
  return 0;
}

std::int64_t seek(SystemCall& call) {
  return call.file(0)->seek(call.as_signed(1), call.as_signed(2));
}

std::int64_t long_seek(SystemCall& call) {
  call.put(call[3], call.file(0)->seek(join(call[1], call[2]), call.as_signed(4)));
  return 0;
}

template <bool Long>
std::int64_t truncate(SystemCall& call) {
  call.file(0)->truncate(Long ? join(call[2], call[1]) : call.as_signed(1));
  return 0;
}

std::int64_t duplicate(SystemCall& call) { return add_file(call.process, call.file(0)); }

std::int64_t duplicate_to(SystemCall& call) {
  File file = call.file(0);
  if (call[1] >= most_files) return -EBADF;
  if (call[1] < call.process.files.size()) call.process.files[call[1]].reset();
  return add_file(call.process, std::move(file), call[1]);
}

std::int64_t control(SystemCall& call) {
  enum : std::uint16_t { dup = 0, get_fd, set_fd, get_flags, set_flags, dup_close_on_exec = 1030 };
  const File file = call.file(0);
  switch (call[1]) {
    case dup:
    case dup_close_on_exec: return add_file(call.process, file, call[2]);
    case get_flags: return file->flags;
    case get_fd:
    case set_fd:
    case set_flags: return 0;
    default: return -EINVAL;
  }
}

std::int64_t device_control(SystemCall& call) {
  constexpr std::uint32_t get_terminal_attributes = 0x5401;
  if (!call.file(0)->is_terminal() || call[1] != get_terminal_attributes) return -ENOTTY;
  call.put(call[2], std::array<std::byte, 36>{});
  return 0;
}

std::int64_t synchronize(SystemCall& call) {
  call.file(0);
  return 0;
}

std::int64_t list_folder(SystemCall& call) {
  struct [[gnu::packed]] Header {
    std::uint64_t inode;
    std::uint64_t next;
    std::uint16_t length;
    std::uint8_t type;
  };
  auto* folder = dynamic_cast<Folder*>(call.file(0).get());
  if (folder == nullptr) return -ENOTDIR;
  std::uint32_t used = 0;
  for (; folder->next < folder->entries.size(); ++folder->next) {
    const auto& [name, status] = folder->entries[folder->next];
    const auto length = static_cast<std::uint16_t>((sizeof(Header) + name.size() + 8) / 8 * 8);
    if (used + length > call[2]) return used == 0 ? -EINVAL : std::int64_t{used};
    const Header header{folder->next + 1, folder->next + 1, length,
                        static_cast<std::uint8_t>(status.mode >> 12U)};
    const std::span<std::byte> entry = call.bytes(call[1] + used, length, writable);
    std::memcpy(entry.data(), &header, sizeof header);
    std::memcpy(entry.data() + sizeof header, name.c_str(), name.size() + 1);
    used += length;
  }
  return used;
}

}  // namespace

std::uint32_t add_file(Process& process, File file, std::uint32_t lowest) {
  std::vector<File>& files = process.files;
  std::uint32_t descriptor = lowest;
  while (descriptor < files.size() && files[descriptor]) ++descriptor;
  if (descriptor >= most_files) throw Errno{EMFILE};
  files.resize(std::max<std::size_t>(files.size(), descriptor + 1));
  files[descriptor] = std::move(file);
  return descriptor;
}

std::int64_t at_offset(OpenFile& file, std::int64_t offset,
                       const std::function<std::int64_t()>& transfer) {
  const std::int64_t before = file.seek(0, SEEK_CUR);
  file.seek(offset, SEEK_SET);
  try {
    const std::int64_t moved = transfer();
    file.seek(before, SEEK_SET);
    return moved;
  } catch (const Errno&) {
    file.seek(before, SEEK_SET);
    throw;
  }
}

CallTable descriptor_calls() {
  return {{3, whole<read_into>},
          {4, whole<write_from>},
          {6, close},
          {19, seek},
          {41, duplicate},
          {54, device_control},
          {63, duplicate_to},
          {93, truncate<false>},
          {118, synchronize},
          {140, long_seek},
          {145, vectored<read_into>},
          {146, vectored<write_from>},
          {148, synchronize},
          {180, positioned<read_into>},
          {181, positioned<write_from>},
          {194, truncate<true>},
          {220, list_folder},
          {221, control},
          {330, duplicate_to}};
}

}  // namespace oldiron::os
