#include "platforms/cache/configuration.hpp"

#include <fmt/format.h>

#include "include/oldiron/error.hpp"

namespace oldiron::cache {

Geometry geometry_of(const Settings& settings, const std::string& group) {
  return {settings.small_count(group + ".size"), settings.small_count(group + ".ways"),
          settings.small_count(group + ".line")};
}

void check_geometry(const Settings& settings, const std::string& group) {
  if (geometry_of(settings, group).sets() > 0) return;
  throw InputError(
      fmt::format("{0}.size={1} is less than one set: {0}.ways={2} lines of {0}.line={3}", group,
                  settings.text(group + ".size"), settings.text(group + ".ways"),
                  settings.text(group + ".line")));
}

Replacement replacement_of(const Settings& settings, std::uint64_t seed, unsigned cache) {
  const std::string& name = settings.text("cache.replacement");
  return {.policy = name == "lru"    ? Replacement::lru
                    : name == "fifo" ? Replacement::fifo
                                     : Replacement::random,
          .seed = std::mt19937_64(seed)() + cache};
}

}  // namespace oldiron::cache
