#include "base/data_folder.hpp"

#include <cstdlib>
#include <utility>

namespace oldiron {

std::filesystem::path data_folder() {
  for (const auto& [variable, below] : {std::pair{"OLDIRON_DATA", ""},
                                        {"XDG_DATA_HOME", "oldiron"},
                                        {"HOME", ".local/share/oldiron"}}) {
    const char* value = std::getenv(variable);
    if (value != nullptr && *value != '\0') return std::filesystem::path(value) / below;
  }
  return "oldiron-data";
}

}  // namespace oldiron
