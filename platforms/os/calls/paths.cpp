// Calls that name a file. Every path goes through the sandbox.

#include <fcntl.h>
#include <sys/stat.h>

#include <cstdio>

#include "platforms/os/system_call.hpp"

namespace oldiron::os {
namespace {

using LastLink = Sandbox::LastLink;

// The guest's values, which need not be the host's.
constexpr std::uint32_t write_only = 01;
constexpr std::uint32_t access_modes = 03;
constexpr std::uint32_t create = 0100;
constexpr std::uint32_t exclusive = 0200;
constexpr std::uint32_t truncate = 01000;
constexpr std::uint32_t append = 02000;
constexpr std::uint32_t folder_only = 0200000;
constexpr std::uint32_t no_follow = 0400000;

// A path among a call's arguments. In the calls that end in "at", a folder comes before it.
struct PathArgument {
  unsigned index;
  bool after_folder;
};

template <bool At>
constexpr PathArgument first_path{At ? 1 : 0, At};

Sandbox::Place find(SystemCall& call, PathArgument argument, LastLink last_link) {
  const std::string path = call.text(call[argument.index]);
  if (path.empty() || path.starts_with('/'))
    return call.process.application.sandbox.find(path, last_link);
  std::string from = call.process.working_folder;
  if (argument.after_folder && call.as_signed(argument.index - 1) != AT_FDCWD) {
    const auto* folder = dynamic_cast<Folder*>(call.file(argument.index - 1).get());
    if (folder == nullptr) throw Errno{ENOTDIR};
    from = folder->path;
  }
  return call.process.application.sandbox.find(from + "/" + path, last_link);
}

FileStatus status_of(const Sandbox::Place& place) {
  return status_at(place.folder.number(), place.name);
}

// Devices, pipes and sockets lead out of the folder, so they are refused before they are opened.
File open_in_sandbox(const Sandbox::Place& place, std::uint32_t flags, const Probes& probes) {
  struct stat host{};
  const bool is_there =
      ::fstatat(place.folder.number(), place.name.c_str(), &host, AT_SYMLINK_NOFOLLOW) == 0;
  if (is_there && !S_ISREG(host.st_mode) && !S_ISDIR(host.st_mode) && !S_ISLNK(host.st_mode)) {
    throw Errno{EACCES};
  }
  const auto translate = [&](std::uint32_t bit, int to) { return (flags & bit) != 0 ? to : 0; };
  const int host_flags = static_cast<int>(flags & access_modes) | translate(create, O_CREAT) |
                         translate(exclusive, O_EXCL) | translate(truncate, O_TRUNC) |
                         translate(append, O_APPEND) | translate(folder_only, O_DIRECTORY);
  Descriptor opened(checked(::openat(place.folder.number(), place.name.c_str(),
                                     host_flags | O_NOFOLLOW | O_NONBLOCK | O_CLOEXEC, 0666)));
  if (S_ISDIR(status_at(opened.number(), "").mode)) {
    return std::make_shared<Folder>(std::move(opened), place.path);
  }
  probes.file_opened.notify(place.path, opened, is_there && (flags & truncate) == 0);
  return regular_file(std::move(opened));
}

std::int64_t open_with(SystemCall& call, PathArgument argument, std::uint32_t flags) {
  const std::string path = call.text(call[argument.index]);
  const std::array<std::string_view, 3> streams{"/dev/stdin", "/dev/stdout", "/dev/stderr"};
  for (std::size_t i = 0; i < streams.size(); ++i) {
    if (path == streams[i] && call.process.files[i]) {
      return add_file(call.process, call.process.files[i]);
    }
  }
  File file = device(path, call.process.random);
  if (!file) {
    const bool keep_link = (flags & (no_follow | exclusive)) != 0;
    file = open_in_sandbox(find(call, argument, keep_link ? LastLink::keep : LastLink::follow),
                           flags, call.process.application.probes);
  }
  file->flags = flags & (access_modes | append);
  return add_file(call.process, std::move(file));
}

template <bool At>
std::int64_t open(SystemCall& call) {
  return open_with(call, first_path<At>, call[At ? 2 : 1]);
}

std::int64_t create_file(SystemCall& call) {
  return open_with(call, first_path<false>, write_only | create | truncate);
}

template <bool At>
std::int64_t access(SystemCall& call) {
  const Sandbox::Place place = find(call, first_path<At>, LastLink::follow);
  return checked(::faccessat(place.folder.number(), place.name.c_str(), call.as_signed(At ? 2 : 1),
                             AT_SYMLINK_NOFOLLOW));
}

template <bool At>
std::int64_t make_folder(SystemCall& call) {
  const Sandbox::Place place = find(call, first_path<At>, LastLink::keep);
  return checked(::mkdirat(place.folder.number(), place.name.c_str(), 0777));
}

template <bool At, int Flags>
std::int64_t remove(SystemCall& call) {
  const Sandbox::Place place = find(call, first_path<At>, LastLink::keep);
  return checked(
      ::unlinkat(place.folder.number(), place.name.c_str(), At ? call.as_signed(2) : Flags));
}

template <bool At>
std::int64_t rename(SystemCall& call) {
  const Sandbox::Place from = find(call, first_path<At>, LastLink::keep);
  const Sandbox::Place to = find(call, {At ? 3 : 1, At}, LastLink::keep);
  return checked(
      ::renameat(from.folder.number(), from.name.c_str(), to.folder.number(), to.name.c_str()));
}

std::int64_t change_folder(SystemCall& call) {
  const Sandbox::Place place = find(call, first_path<false>, LastLink::follow);
  if (!S_ISDIR(status_of(place).mode)) return -ENOTDIR;
  call.process.working_folder = place.path;
  return 0;
}

std::int64_t name_working_folder(SystemCall& call) {
  const std::string name = std::string(Sandbox::guest_root) + call.process.working_folder.substr(1);
  const auto size = static_cast<std::uint32_t>(name.size() + 1);
  if (size > call[1]) return -ERANGE;
  std::memcpy(call.bytes(call[0], size, writable).data(), name.c_str(), size);
  return size;
}

// A link's text can name the host's folders, so to the guest nothing is a link.
std::int64_t read_link(SystemCall& call) {
  status_of(find(call, first_path<false>, LastLink::follow));
  return -EINVAL;
}

std::int64_t extended_status(SystemCall& call) {
  FileStatus status;
  std::string identity = std::to_string(call[0]);
  if (call.text(call[1]).empty() && (call[2] & AT_EMPTY_PATH) != 0) {
    status = call.file(0)->status();
  } else {
    const bool keep_link = (call[2] & AT_SYMLINK_NOFOLLOW) != 0;
    const Sandbox::Place place =
        find(call, first_path<true>, keep_link ? LastLink::keep : LastLink::follow);
    status = status_of(place);
    identity = place.path;
  }
  struct statx answer{};
  answer.stx_mask = STATX_BASIC_STATS;
  answer.stx_blksize = AddressSpace::page_bytes;
  answer.stx_nlink = 1;
  answer.stx_mode = static_cast<std::uint16_t>(status.mode);
  for (const char letter : identity) {
    answer.stx_ino = (answer.stx_ino * 131 + static_cast<unsigned char>(letter)) % INT32_MAX;
  }
  answer.stx_size = status.bytes;
  answer.stx_blocks = (status.bytes + 511) / 512;
  call.put(call[4], answer);
  return 0;
}

}  // namespace

CallTable path_calls() {
  return {{5, open<false>},         {8, create_file},
          {10, remove<false, 0>},   {12, change_folder},
          {33, access<false>},      {38, rename<false>},
          {39, make_folder<false>}, {40, remove<false, AT_REMOVEDIR>},
          {85, read_link},          {183, name_working_folder},
          {295, open<true>},        {296, make_folder<true>},
          {301, remove<true, 0>},   {302, rename<true>},
          {307, access<true>},      {383, extended_status}};
}

}  // namespace oldiron::os
