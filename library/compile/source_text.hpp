#pragma once

#include <string>
#include <string_view>

#include "base/encoding.hpp"
#include "include/oldiron/error.hpp"

namespace oldiron {

// GCC would report a stray byte for every letter.
inline void check_source_encoding(const std::string& file, std::string_view bytes) {
  if (is_wide_text(bytes)) {
    throw InputError(file + ": the compiler cannot read UTF-16; save the file as UTF-8");
  }
}

}  // namespace oldiron
