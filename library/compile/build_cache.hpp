#pragma once

#include <filesystem>
#include <functional>
#include <string>

namespace oldiron {

// A file or folder built from oldiron's own guest sources, kept in the user's cache folder.
// `recipe` is all else that it depends on. If it is missing, `build` is given a path to make it at.
std::filesystem::path cached_build(const std::string& name, const std::string& recipe,
                                   const std::function<void(const std::filesystem::path&)>& build);

}  // namespace oldiron
