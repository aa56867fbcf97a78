#pragma once

#include <filesystem>

namespace oldiron {

// A header that includes the standard headers with which every simulator begins.
std::filesystem::path standard_headers();

// The same, with a precompiled form for -g1 beside it if the cache has that. Unless `may_build`,
// nobody waits for it. The code that is compiled is the same either way.
std::filesystem::path precompiled_standard_headers(bool may_build);

}  // namespace oldiron
