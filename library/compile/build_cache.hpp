#pragma once

#include <filesystem>
#include <functional>
#include <string>

namespace oldiron {

// A file or folder built from oldiron's own guest sources, kept in the user's cache folder.
// `recipe` is all else that it depends on. If it is missing, `build` is given a path to make it at.
std::filesystem::path cached_build(const std::string& name, const std::string& recipe,
                                   const std::function<void(const std::filesystem::path&)>& build);

// Where a file is kept that depends on nothing but `recipe`, whether or not it is there yet.
std::filesystem::path cache_path(const std::string& name, const std::string& recipe);
// Has `build` make what is missing at a path of the cache. Of several processes, one builds.
void fill_cache(const std::filesystem::path& path,
                const std::function<void(const std::filesystem::path&)>& build);

}  // namespace oldiron
