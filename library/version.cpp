#include "include/oldiron/record.hpp"

namespace oldiron {

std::string library_version() { return OLDIRON_VERSION; }

}  // namespace oldiron
