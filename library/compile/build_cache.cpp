#include "library/compile/build_cache.hpp"

#include <unistd.h>

#include <cstdlib>
#include <set>

#include "base/digest.hpp"
#include "base/files.hpp"

namespace oldiron {
namespace {

namespace fs = std::filesystem;

Digest digest_of_guest_sources() {
  std::set<fs::path> folders{resource("include/guest"), resource("engines"), resource("workloads")};
  for (const fs::directory_entry& platform : fs::directory_iterator(resource("platforms"))) {
    if (fs::is_directory(platform.path() / "runtime")) folders.insert(platform.path() / "runtime");
  }
  std::set<fs::path> files;
  for (const fs::path& folder : folders) {
    for (const fs::directory_entry& entry : fs::recursive_directory_iterator(folder)) {
      if (entry.is_regular_file()) files.insert(entry.path());
    }
  }
  Digest digest;
  for (const fs::path& file : files) digest.add(file.filename().string()).add(read_bytes(file));
  return digest;
}

fs::path cache_folder() {
  for (const auto& [variable, below] : {std::pair{"OLDIRON_CACHE", ""},
                                        {"XDG_CACHE_HOME", "oldiron"},
                                        {"HOME", ".cache/oldiron"}}) {
    const char* value = std::getenv(variable);
    if (value == nullptr || *value == '\0') continue;
    fs::path folder = fs::absolute(value) / below;
    std::error_code ignored;
    fs::create_directories(folder, ignored);
    if (::access(folder.c_str(), W_OK) == 0) return folder;
  }
  // Without a home, the cache lasts as long as this process.
  static const ScratchFolder scratch;
  return scratch.path();
}

}  // namespace

fs::path cached_build(const std::string& name, const std::string& recipe,
                      const std::function<void(const fs::path&)>& build) {
  static const Digest sources = digest_of_guest_sources();
  const fs::path folder = cache_folder() / Digest(sources).add(recipe).text();
  if (!fs::exists(folder / name)) {
    make_folder(folder);
    const ScratchFolder scratch(folder);
    build(scratch / name);
    std::error_code error;
    fs::rename(scratch / name, folder / name, error);
    // A folder cannot replace the same one that another process has just built.
    if (error && !fs::exists(folder / name))
      throw fs::filesystem_error("cannot cache", folder / name, error);
  }
  return folder / name;
}

}  // namespace oldiron
