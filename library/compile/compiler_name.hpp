#pragma once

#include <filesystem>
#include <string>

namespace oldiron {

// What the installed guest compiler says of itself.
const std::string& compiler_version();

// What compiled an executable and its libraries, as its .comment section says. Empty if it has
// none, or cannot be read.
std::string compiler_of(const std::filesystem::path& executable);

}  // namespace oldiron
