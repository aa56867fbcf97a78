#pragma once

#include <filesystem>
#include <string>

#include "base/descriptor.hpp"

namespace oldiron::os {

// The one folder that a guest can reach. Paths are followed a component at a time, by descriptor,
// and links are read here and never by the host, so nothing can lead out of it.
class Sandbox {
 public:
  // What the guest takes the folder's name to be.
  static constexpr std::string_view guest_root = "/guest";

  // Use `name` only with calls that do not follow a link.
  struct Place {
    Descriptor folder;
    std::string name;
    std::string path;  // from the root, without links
  };
  enum class LastLink : std::uint8_t { follow, keep };

  // Throws InputError.
  explicit Sandbox(const std::filesystem::path& root);

  // Throws Errno: EACCES for a path that leaves the folder.
  Place find(const std::string& path, LastLink last_link) const;

 private:
  std::string below_root(const std::string& absolute) const;

  std::string root_path_;
  Descriptor root_;
};

}  // namespace oldiron::os
