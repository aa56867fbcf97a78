#include "workloads/logic/lines.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "include/oldiron/error.hpp"
#include "platforms/core/text.hpp"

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

bool Lines::next() {
  for (text_ = {}; text_.empty() && !rest_.empty(); ++number_) {
    const std::string_view line = rest_.substr(0, rest_.find('\n'));
    rest_.remove_prefix(std::min(line.size() + 1, rest_.size()));
    text_ = trim(line.substr(0, line.find('#')));
  }
  return !text_.empty();
}

bool Lines::next_row() {
  while (next()) {
    if (!cells().empty()) return true;
  }
  return false;
}

void Lines::fail(std::string_view cause) const {
  throw InputError(fmt::format("{}: {}", place_in(file_, number_), cause));
}

}  // namespace oldiron::logic
