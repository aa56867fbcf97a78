#pragma once

#include <string>

#include "include/oldiron/settings.hpp"
#include "platforms/cache/tag_array.hpp"

namespace oldiron::cache {

// From the settings GROUP.size, GROUP.ways and GROUP.line.
Geometry geometry_of(const Settings& settings, const std::string& group);
// Throws InputError unless they make a cache.
void check_geometry(const Settings& settings, const std::string& group);
// From cache.replacement. Each of a machine's caches gets a random stream of its own.
Replacement replacement_of(const Settings& settings, std::uint64_t seed, unsigned cache);

}  // namespace oldiron::cache
