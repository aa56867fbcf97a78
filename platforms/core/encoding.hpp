#pragma once

#include <string>
#include <string_view>

namespace oldiron {

// Turns text as editors and spreadsheets save it into UTF-8 with plain line feeds.
std::string decode_text(std::string_view bytes);

}  // namespace oldiron
