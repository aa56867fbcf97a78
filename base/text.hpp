#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace oldiron {

std::string_view trim(std::string_view text);
std::string lower_case(std::string_view text);
std::vector<std::string> split(std::string_view text, char separator);
std::string replace_all(std::string text, std::string_view from, std::string_view to);
// A letter, and then letters, digits or these marks.
bool is_plain_name(std::string_view text, std::string_view punctuation);

// Nothing unless all of the text is one finite number.
std::optional<double> parse_number(std::string_view text);

// In quotes, with control characters escaped so that a message stays on one line.
std::string quote(std::string_view text);

// Built-in things have plain names, so whatever has a dot or a slash is a file.
inline bool names_a_file(std::string_view name) {
  return name.find_first_of("./") != std::string_view::npos;
}

// The known name that `unknown` most likely is a slip for.
std::optional<std::string> closest(std::string_view unknown, const std::vector<std::string>& known);

// "unknown engine 'dia' (did you mean 'dai'?)", or with all the names if none is close.
std::string unknown_name(std::string_view what, std::string_view name,
                         const std::vector<std::string>& known);

}  // namespace oldiron
