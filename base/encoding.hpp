#pragma once

#include <string>
#include <string_view>

namespace oldiron {

// Turns text as editors and spreadsheets save it into UTF-8 with plain line feeds. Letters of a
// code page that is not Western become a mark, which does no harm in a comment.
std::string decode_text(std::string_view bytes);

// Whether decoded text has that mark, and what to tell the user then.
bool has_unknown_letters(std::string_view text);
constexpr std::string_view unknown_letters_advice =
    "this text is in a code page that the file does not name; save it as UTF-8";

// Whether it is UTF-16 or UTF-32, by its first bytes.
bool is_wide_text(std::string_view bytes);

// With plain spaces for no-break and ideographic ones, and without those of no width.
std::string with_plain_spaces(std::string text);

// The same for names that differ only in letter case, width, or how their accents are encoded.
std::string folded_name(std::string_view name);

}  // namespace oldiron
