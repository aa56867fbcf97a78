#pragma once

#include <cstdint>

namespace oldiron::cpu {

enum class Access : std::uint8_t { fetch, read, write };

}  // namespace oldiron::cpu
