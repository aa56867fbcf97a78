#include "workloads/logic/host/lines.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/encoding.hpp"
#include "base/input_file.hpp"
#include "base/text.hpp"
#include "include/oldiron/error.hpp"

namespace oldiron::logic {

std::string place_in(std::string_view file, unsigned line) {
  return line == 0 ? std::string(file) : fmt::format("{}:{}", file, line);
}

Words words_of(std::string_view text, std::string_view separators) {
  Words words;
  for (std::size_t start = text.find_first_not_of(separators); start < text.size();) {
    const std::size_t end = text.find_first_of(separators, start);
    words.push_back(text.substr(start, end - start));
    start = text.find_first_not_of(separators, end);
  }
  return words;
}

std::optional<std::uint32_t> parse_whole(std::string_view text, std::uint32_t most) {
  const std::optional<double> number = parse_number(text);
  const std::size_t point = text.find('.');
  const bool is_ambiguous = point != std::string_view::npos && point + 4 == text.size() &&
                            text.find_first_of("eE") == std::string_view::npos;
  if (!number || is_ambiguous || *number < 0 || *number > most || *number != std::floor(*number)) {
    return std::nullopt;
  }
  return static_cast<std::uint32_t>(*number);
}

std::string read_lines(const std::string& file) { return with_plain_spaces(read_input(file)); }

Words Lines::cells() const {
  if (!has_decimal_commas_) return words_of(text_, " \t,;\"");
  Words words = words_of(text_, " \t;\"");
  // All numbers here are whole. ",000" stays, as it may be a thousand.
  for (std::string_view& word : words) {
    if (word.ends_with(",0") || word.ends_with(",00")) word = word.substr(0, word.rfind(','));
  }
  return words;
}

void Lines::take_as_header() {
  has_decimal_commas_ =
      text_.find(';') != std::string_view::npos && text_.find(',') == std::string_view::npos;
}

// Returns it with its comment.
std::string_view Lines::take_line() {
  const std::string_view line = rest_.substr(0, rest_.find('\n'));
  rest_.remove_prefix(std::min(line.size() + 1, rest_.size()));
  text_ = trim(line.substr(0, line.find('#')));
  ++number_;
  return line;
}

bool Lines::next() {
  while (!rest_.empty()) {
    take_line();
    if (has_unknown_letters(text_)) fail(unknown_letters_advice);
    if (!text_.empty()) return true;
  }
  return false;
}

bool Lines::next_row() {
  while (!rest_.empty()) {
    const std::string_view line = take_line();
    const std::string_view comment = line.substr(std::min(line.find('#'), line.size()));
    for (const char* error : {"#N/A", "#DIV/0!", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!"}) {
      if (comment.starts_with(error))
        fail(fmt::format("a cell has the spreadsheet error {}", error));
    }
    if (!cells().empty()) return true;
  }
  return false;
}

void Lines::fail(std::string_view cause) const {
  throw InputError(fmt::format("{}: {}", place_in(file_, number_), cause));
}

}  // namespace oldiron::logic
