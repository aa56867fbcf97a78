#include "library/replay/message_reader.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/csv.hpp"
#include "base/text.hpp"
#include "include/oldiron/error.hpp"

namespace oldiron::replay {
namespace {

constexpr std::array column_names{"time_ns", "source", "destination", "bytes"};
constexpr unsigned most_bytes = 1U << 24U;
constexpr unsigned most_title_lines = 1000;

}  // namespace

std::optional<TimedMessage> MessageReader::next() {
  while (const std::optional<std::string_view> line = next_line()) {
    if (line->find_first_not_of(" \t,;\"") == std::string_view::npos) continue;
    if (width_ > 0) return parse(*line);
    // Comments only above the header: below it, #N/A is a spreadsheet's error.
    if (!line->starts_with('#')) read_header(*line);
    if (width_ == 0 && !complaint_.empty() && line_number_ > most_title_lines) break;
  }
  if (width_ == 0 && !complaint_.empty()) throw InputError(complaint_);
  return std::nullopt;
}

std::optional<std::string_view> MessageReader::next_line() {
  if (block_.empty()) block_ = blocks_.next();
  if (block_.empty()) return std::nullopt;
  ++line_number_;
  if (blocks_.is_cut()) fail("the line is longer than 64 KiB");
  std::string_view line = block_.substr(0, block_.find_first_of("\r\n"));
  block_.remove_prefix(line.size());
  block_.remove_prefix(block_.starts_with("\r\n") ? 2 : 1);
  if (line.starts_with("\xef\xbb\xbf")) line.remove_prefix(3);
  return line;
}

// Any other line above the header is a title.
void MessageReader::read_header(std::string_view line) {
  separator_ = csv_separator(line);
  std::string plain = lower_case(line);
  if (std::ranges::count(plain, '"') % 2 != 0) std::erase(plain, '"');
  std::vector<std::string> names = csv_cells(plain, separator_, place());
  for (std::string& name : names) {
    std::erase_if(name, [](char letter) { return letter == '(' || letter == ')'; });
    std::ranges::replace_if(name, [](char letter) { return letter == ' ' || letter == '-'; }, '_');
  }
  std::vector<std::string_view> missing;
  for (std::size_t i = 0; i < columns_.size(); ++i) {
    columns_[i] =
        static_cast<std::size_t>(std::ranges::find(names, column_names[i]) - names.begin());
    if (columns_[i] == names.size()) missing.emplace_back(column_names[i]);
  }
  const std::size_t found = columns_.size() - missing.size();
  if (missing.empty()) {
    width_ = names.size();
  } else if (complaint_.empty() || found > most_found_) {
    most_found_ = found;
    complaint_ = fmt::format("{}: the header lacks {}; it needs {}", place(), missing[0],
                             fmt::join(column_names, ","));
  }
}

TimedMessage MessageReader::parse(std::string_view line) {
  const std::string here = place();
  std::vector<std::string> cells = csv_cells(line, separator_, here);
  if (cells.size() > width_) {
    fail(fmt::format("{} cells, where the header has {}{}", cells.size(), width_,
                     separator_ == ',' ? " (a number cannot have a comma)" : ""));
  }
  cells.resize(width_);
  const auto number = [&](std::size_t column, std::uint64_t most) {
    const std::string& cell = cells[columns_[column]];
    const double value = csv_number(cell, separator_, column_names[column], here).value_or(-1);
    const bool whole = column != 0;
    if (value < 0 || value > static_cast<double>(most) || (whole && value != std::floor(value))) {
      fail(fmt::format("{} cannot be {}: it takes a {}number from 0 to {}", column_names[column],
                       quote(cell), whole ? "whole " : "", most));
    }
    return value;
  };
  const TimedMessage message{.time = from_seconds(number(0, end_of_time / nanosecond) * 1e-9),
                             .source = static_cast<unsigned>(number(1, nodes_ - 1)),
                             .destination = static_cast<unsigned>(number(2, nodes_ - 1)),
                             .bytes = static_cast<unsigned>(number(3, most_bytes))};
  if (message.time < last_time_) fail("time_ns goes back; sort the rows by it");
  last_time_ = message.time;
  return message;
}

std::string MessageReader::place() const { return fmt::format("{}:{}", name_, line_number_); }

void MessageReader::fail(std::string_view cause) const {
  throw InputError(fmt::format("{}: {}", place(), cause));
}

}  // namespace oldiron::replay
