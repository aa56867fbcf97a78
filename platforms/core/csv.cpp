#include "platforms/core/csv.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "include/oldiron/error.hpp"
#include "platforms/core/text.hpp"

namespace oldiron {
namespace {

// Takes one row, which quoted cells may spread over several lines, off the front of `text`.
std::vector<std::string> take_row(std::string_view& text, char separator,
                                  const std::string& place) {
  std::vector<std::string> cells(1);
  bool in_quotes = false;
  while (!text.empty()) {
    const char letter = text.front();
    text.remove_prefix(1);
    if (letter == '"' && in_quotes && text.starts_with('"')) {
      cells.back() += letter;
      text.remove_prefix(1);
    } else if (letter == '"' && (in_quotes || trim(cells.back()).empty())) {
      in_quotes = !in_quotes;
    } else if (letter == '\n' && !in_quotes) {
      break;
    } else if (letter == separator && !in_quotes) {
      cells.emplace_back();
    } else {
      cells.back() += letter;
    }
  }
  if (in_quotes) throw InputError(place + ": a quotation mark is never closed");
  for (std::string& cell : cells) cell = std::string(trim(cell));
  while (!cells.empty() && cells.back().empty()) cells.pop_back();
  return cells;
}

// Returns the number of lines passed over.
std::ptrdiff_t skip_title(std::string_view& text, std::string_view key_column,
                          const std::string& file_name) {
  for (std::ptrdiff_t lines = 0; !text.empty(); ++lines) {
    std::string line = lower_case(text.substr(0, text.find('\n')));
    const std::size_t length = std::min(line.size() + 1, text.size());
    std::ranges::replace_if(
        line, [](char letter) { return letter == ';' || letter == '\t' || letter == '"'; }, ',');
    if (std::ranges::any_of(split(line, ','),
                            [&](const std::string& cell) { return trim(cell) == key_column; }))
      return lines;
    text.remove_prefix(length);
  }
  throw InputError(fmt::format("{}: no header row with the column '{}'", file_name, key_column));
}

std::string csv_cell(std::string cell) {
  if (cell.find_first_of("=+-@\t\r") == 0 && !parse_number(cell)) cell.insert(cell.begin(), '\'');
  if (cell.find_first_of(",\"\n\r") == std::string::npos) return cell;
  return fmt::format("\"{}\"", fmt::join(split(cell, '"'), "\"\""));
}

}  // namespace

const std::string& CsvTable::Row::text(const std::string& column) const {
  const auto found = cells.find(column);
  if (found == cells.end()) throw InputError(fmt::format("{}: no column '{}'", place, column));
  return found->second;
}

double CsvTable::Row::number(const std::string& column) const {
  std::string cell = text(column);
  // Semicolons go with decimal commas, and tabs with either.
  const std::size_t mark = cell.find(separator == ';' ? '.' : ',');
  if (separator != ',' && mark != std::string::npos && mark + 4 == cell.size() && mark <= 3 &&
      cell[0] != '0') {
    throw InputError(
        fmt::format("{}: {} in column '{}' could have decimals or thousands; write it without the "
                    "mark, or with another number of decimals",
                    place, quote(cell), column));
  }
  if (separator != ',') std::ranges::replace(cell, ',', '.');
  if (const std::optional<double> value = parse_number(cell)) return *value;
  throw InputError(fmt::format("{}: {} in column '{}' is no number", place, quote(cell), column));
}

CsvTable::CsvTable(std::string_view text, const std::string& file_name,
                   std::string_view key_column) {
  std::ptrdiff_t line = 1 + (key_column.empty() ? 0 : skip_title(text, key_column, file_name));
  const std::size_t first_separator = text.find_first_of(",;\t");
  const char separator = first_separator == std::string_view::npos ? ',' : text[first_separator];
  std::vector<std::string> header;
  while (!text.empty()) {
    Row row{fmt::format("{}:{}", file_name, line), {}, separator};
    const std::string_view before = text;
    std::vector<std::string> cells = take_row(text, separator, row.place);
    line += std::ranges::count(before.substr(0, before.size() - text.size()), '\n');
    if (cells.empty()) continue;
    if (header.empty()) {
      header = std::move(cells);
      continue;
    }
    if (cells.size() > header.size()) {
      throw InputError(
          fmt::format("{}: {} cells under a header of {}", row.place, cells.size(), header.size()));
    }
    cells.resize(header.size());
    for (std::size_t i = 0; i < header.size(); ++i) row.cells[lower_case(header[i])] = cells[i];
    rows_.push_back(std::move(row));
  }
}

std::string csv_line(const std::vector<std::string>& cells) {
  std::vector<std::string> written(cells.size());
  std::ranges::transform(cells, written.begin(), csv_cell);
  return fmt::format("{}\n", fmt::join(written, ","));
}

}  // namespace oldiron
