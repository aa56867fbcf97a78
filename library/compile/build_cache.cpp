#include "library/compile/build_cache.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include <cstdlib>
#include <set>

#include "base/descriptor.hpp"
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

fs::path cache_path(const std::string& name, const std::string& recipe) {
  return cache_folder() / Digest().add(recipe).text() / name;
}

void fill_cache(const fs::path& path, const std::function<void(const fs::path&)>& build) {
  if (fs::exists(path)) return;
  const fs::path folder = path.parent_path();
  make_folder(folder);
  const Descriptor lock(::open(folder.c_str(), O_RDONLY | O_CLOEXEC));
  ::flock(lock.number(), LOCK_EX);
  if (fs::exists(path)) return;
  const ScratchFolder scratch(folder);
  build(scratch / path.filename());
  std::error_code error;
  fs::rename(scratch / path.filename(), path, error);
  // Where there are no locks, another process may just have built the same folder.
  if (error && !fs::exists(path)) throw fs::filesystem_error("cannot cache", path, error);
}

fs::path cached_build(const std::string& name, const std::string& recipe,
                      const std::function<void(const fs::path&)>& build) {
  static const std::string sources = digest_of_guest_sources().text();
  fs::path path = cache_path(name, sources + recipe);
  fill_cache(path, build);
  return path;
}

}  // namespace oldiron
