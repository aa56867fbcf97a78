#include <fmt/format.h>

#include <cstdlib>

#include "base/files.hpp"
#include "include/oldiron/error.hpp"

namespace oldiron {

// CMake gives each program its own (cmake/resource_folder.cmake): the checkout, the install that it
// was built against, or for the installed command a path from the program's own folder.
const char* linked_resource_folder();

namespace {

namespace fs = std::filesystem;

bool holds_resources(const fs::path& folder) {
  std::error_code ignored;
  return fs::is_directory(folder / "platforms", ignored) &&
         fs::is_directory(folder / "include/guest", ignored);
}

fs::path find_resource_folder() {
  if (const char* named = std::getenv("OLDIRON_RESOURCES"); named != nullptr && *named != '\0') {
    if (holds_resources(named)) return fs::canonical(named);
    throw InputError(
        fmt::format("OLDIRON_RESOURCES: oldiron's own files are not in {} (an install has them in "
                    "share/oldiron)",
                    named));
  }
  std::error_code ignored;
  const fs::path home = fs::read_symlink("/proc/self/exe", ignored).parent_path();
  const fs::path linked = (home / linked_resource_folder()).lexically_normal();
  // The second is for a user's program that has moved together with the install.
  for (const fs::path& folder : {linked, home.parent_path() / "share/oldiron"}) {
    if (folder.is_absolute() && holds_resources(folder)) return folder;
  }
  throw InputError(fmt::format(
      "oldiron's own files are not in {} (if they have moved, set OLDIRON_RESOURCES to their "
      "folder)",
      linked.string()));
}

}  // namespace

fs::path resource(const fs::path& relative) {
  static const fs::path folder = find_resource_folder();
  return folder / relative;
}

}  // namespace oldiron
