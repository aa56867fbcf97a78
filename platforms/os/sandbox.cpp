#include "platforms/os/sandbox.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <linux/magic.h>
#include <sys/vfs.h>

#include <climits>
#include <cstring>
#include <deque>
#include <optional>
#include <vector>

#include "base/text.hpp"
#include "include/oldiron/error.hpp"
#include "platforms/os/errno.hpp"

namespace oldiron::os {
namespace {

constexpr int most_links = 40;

// The host kernel's own file systems lead to its processes, whatever folder they are mounted in.
Descriptor open_folder(const Descriptor& parent, const std::string& name) {
  Descriptor folder(checked(
      ::openat(parent.number(), name.c_str(), O_PATH | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC)));
  struct statfs system{};
  checked(::fstatfs(folder.number(), &system));
  for (const auto kind : {PROC_SUPER_MAGIC, SYSFS_MAGIC, CGROUP_SUPER_MAGIC, CGROUP2_SUPER_MAGIC}) {
    if (system.f_type == kind) throw Errno{EACCES};
  }
  return folder;
}

std::optional<std::string> link_target(const Descriptor& folder, const std::string& name) {
  std::array<char, PATH_MAX> target{};
  const ssize_t length = ::readlinkat(folder.number(), name.c_str(), target.data(), target.size());
  if (length <= 0) return std::nullopt;
  return std::string(target.data(), static_cast<std::size_t>(length));
}

void put_in_front(std::deque<std::string>& remaining, const std::string& path) {
  std::vector<std::string> parts = split(path, '/');
  std::erase_if(parts, [](const std::string& part) { return part.empty() || part == "."; });
  remaining.insert(remaining.begin(), parts.begin(), parts.end());
}

}  // namespace

Sandbox::Sandbox(const std::filesystem::path& root)
    : root_(::open(root.c_str(), O_PATH | O_DIRECTORY | O_CLOEXEC)) {
  if (!root_) {
    throw InputError(
        fmt::format("{}: cannot be the guest's folder: {}", root.string(), std::strerror(errno)));
  }
  root_path_ = std::filesystem::canonical(root).string();
  if (root_path_ == "/") root_path_.clear();
}

std::string Sandbox::below_root(const std::string& absolute) const {
  for (const std::string& root : {root_path_, std::string(guest_root)}) {
    if ((absolute + "/").starts_with(root + "/")) return absolute.substr(root.size());
  }
  throw Errno{EACCES};
}

Sandbox::Place Sandbox::find(const std::string& path, LastLink last_link) const {
  if (path.empty()) throw Errno{ENOENT};
  std::vector<Descriptor> folders;
  folders.push_back(open_folder(root_, "."));
  std::vector<std::string> names{"."};
  std::deque<std::string> remaining;
  const auto continue_with = [&](const std::string& next) {
    if (next.starts_with('/')) {
      folders.resize(1);
      names.resize(1);
    }
    put_in_front(remaining, next.starts_with('/') ? below_root(next) : next);
  };
  continue_with(path);

  std::string last = ".";
  for (int links = 0; !remaining.empty();) {
    const std::string name = std::move(remaining.front());
    remaining.pop_front();
    const bool follow = !remaining.empty() || last_link == LastLink::follow;
    if (name == "..") {
      if (folders.size() == 1) throw Errno{EACCES};
      folders.pop_back();
      names.pop_back();
    } else if (const auto target = follow ? link_target(folders.back(), name) : std::nullopt) {
      if (++links > most_links) throw Errno{ELOOP};
      continue_with(*target);
    } else if (remaining.empty()) {
      last = name;
    } else {
      folders.push_back(open_folder(folders.back(), name));
      names.push_back(name);
    }
  }
  if (last != ".") names.push_back(last);
  return {std::move(folders.back()), last, fmt::format("{}", fmt::join(names, "/"))};
}

}  // namespace oldiron::os
