#include "base/csv.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/encoding.hpp"
#include "base/limits.hpp"
#include "base/text.hpp"
#include "include/oldiron/error.hpp"

namespace oldiron {
namespace {

// Takes one row, which quoted cells may spread over several lines, off the front of `text`.
std::vector<std::string> take_row(std::string_view& text, char separator,
                                  const std::string& place) {
  std::vector<std::string> cells(1);
  bool in_quotes = false;
  bool is_blank = true;  // the cell so far
  while (!text.empty()) {
    const char letter = text.front();
    text.remove_prefix(1);
    if (letter == '"' && in_quotes && text.starts_with('"')) {
      cells.back() += letter;
      text.remove_prefix(1);
    } else if (letter == '"' && (in_quotes || is_blank)) {
      in_quotes = !in_quotes;
    } else if (letter == '\n' && !in_quotes) {
      break;
    } else if (letter == separator && !in_quotes) {
      cells.emplace_back();
      is_blank = true;
    } else {
      cells.back() += letter;
      is_blank = is_blank && (letter == ' ' || letter == '\t');
    }
  }
  if (in_quotes) throw InputError(place + ": a quotation mark is never closed");
  for (std::string& cell : cells) cell = std::string(trim(cell));
  while (!cells.empty() && cells.back().empty()) cells.pop_back();
  return cells;
}

std::vector<std::string> names_in(std::string_view line) {
  std::string plain = lower_case(line);
  std::ranges::replace_if(
      plain, [](char letter) { return letter == ';' || letter == '\t' || letter == '"'; }, ',');
  std::vector<std::string> names = split(plain, ',');
  for (std::string& name : names) name = std::string(trim(name));
  return names;
}

// Returns the number of lines passed over.
std::ptrdiff_t skip_title(std::string_view& text, std::string_view key_columns,
                          const std::string& file_name) {
  const std::vector<std::string> keys = split(key_columns, ',');
  std::optional<std::size_t> header;
  for (std::size_t start = 0; start < text.size();) {
    const std::string_view line = text.substr(start, text.find('\n', start) - start);
    const std::vector<std::string> names = names_in(line);
    const auto has = [&](const std::string& key) { return std::ranges::count(names, key) > 0; };
    const bool has_all = std::ranges::all_of(keys, has);
    if (has_all || (!header && has(keys[0]))) header = start;
    if (has_all) break;
    start += line.size() + 1;
  }
  if (!header) {
    throw InputError(fmt::format("{}: no header row with the column '{}'", file_name, keys[0]));
  }
  const std::ptrdiff_t lines = std::ranges::count(text.substr(0, *header), '\n');
  text.remove_prefix(*header);
  return lines;
}

// Each row holds a cell for each column, however short its line is.
void check_size(std::size_t columns, std::string_view rows, const std::string& place) {
  if (columns > limits::csv_columns) {
    throw InputError(fmt::format("{}: {} columns are past the limit of {}", place, columns,
                                 limits::csv_columns));
  }
  std::size_t count = 0;
  for (std::size_t at = 0; (at = rows.find_first_not_of(",;\t \n", at)) < rows.size(); ++count) {
    at = rows.find('\n', at);
  }
  if (count * columns > limits::csv_cells) {
    throw InputError(fmt::format("{}: {} rows of {} columns are past the limit of {} cells", place,
                                 count, columns, limits::csv_cells));
  }
}

std::string csv_cell(std::string cell) {
  // Some spreadsheets trim a cell first, and some split a line at semicolons or tabs.
  const bool is_formula = cell.find_first_of("\t\r") == 0 || trim(cell).find_first_of("=+-@") == 0;
  if (is_formula && !parse_number(cell)) cell.insert(cell.begin(), '\'');
  if (cell.find_first_of(",;\t\"\n\r") == std::string::npos) return cell;
  return fmt::format("\"{}\"", fmt::join(split(cell, '"'), "\"\""));
}

}  // namespace

const std::string& CsvTable::Row::text(const std::string& column) const {
  const auto found = cells.find(column);
  if (found == cells.end()) throw InputError(fmt::format("{}: no column '{}'", place, column));
  if (std::ranges::find(in_doubt, column) != in_doubt.end()) {
    throw InputError(fmt::format("{}: two columns are named '{}', and they differ", place, column));
  }
  if (has_unknown_letters(found->second)) {
    throw InputError(fmt::format("{}: column '{}': {}", place, column, unknown_letters_advice));
  }
  return found->second;
}

double CsvTable::Row::number(const std::string& column) const {
  const std::string& cell = text(column);
  if (const std::optional<double> value = csv_number(cell, separator, column, place)) return *value;
  std::string digits = with_plain_spaces(cell);
  std::erase_if(digits, [](char letter) {
    return std::string_view(",. '").find(letter) != std::string_view::npos;
  });
  throw InputError(fmt::format(
      "{}: {} in column '{}' is no number{}", place, quote(cell), column,
      parse_number(digits)
          ? " (write no marks for thousands; a decimal comma needs semicolons between cells)"
          : ""));
}

char csv_separator(std::string_view header) {
  bool in_quotes = false;
  for (const char letter : trim(header)) {
    if (letter == '"') in_quotes = !in_quotes;
    if (!in_quotes && (letter == ',' || letter == ';' || letter == '\t')) return letter;
  }
  return ',';
}

std::vector<std::string> csv_cells(std::string_view line, char separator,
                                   const std::string& place) {
  return take_row(line, separator, place);
}

std::optional<double> csv_number(std::string cell, char separator, std::string_view column,
                                 const std::string& place) {
  if (separator == ',') return parse_number(cell);
  // Semicolons go with decimal commas, and tabs with either.
  const std::size_t sign = cell.starts_with('-') || cell.starts_with('+') ? 1 : 0;
  const std::size_t mark = cell.find(separator == ';' ? '.' : ',');
  if (mark != std::string::npos && mark + 4 == cell.size() && mark > sign && mark <= sign + 3 &&
      cell[sign] != '0' && cell.find_first_of("eE") == std::string::npos) {
    throw InputError(
        fmt::format("{}: {} in column '{}' could have decimals or thousands; write it without the "
                    "mark, or with another number of decimals",
                    place, quote(cell), column));
  }
  std::ranges::replace(cell, ',', '.');
  return parse_number(cell);
}

CsvTable::CsvTable(std::string_view text, const std::string& file_name,
                   std::string_view key_column) {
  std::ptrdiff_t line = 1 + (key_column.empty() ? 0 : skip_title(text, key_column, file_name));
  const char separator = csv_separator(text);
  std::vector<std::string> header;
  while (!text.empty()) {
    Row row{fmt::format("{}:{}", file_name, line), {}, separator};
    const std::string_view before = text;
    std::vector<std::string> cells = take_row(text, separator, row.place);
    line += std::ranges::count(before.substr(0, before.size() - text.size()), '\n');
    if (cells.empty()) continue;
    if (header.empty()) {
      check_size(cells.size(), text, row.place);
      header = std::move(cells);
      for (std::string& name : header) name = lower_case(name);
      continue;
    }
    if (cells.size() > header.size()) {
      throw InputError(
          fmt::format("{}: {} cells under a header of {}{}", row.place, cells.size(), header.size(),
                      separator == ',' ? " (a comma within a cell needs quotes round it)" : ""));
    }
    cells.resize(header.size());
    for (std::size_t i = 0; i < header.size(); ++i) {
      std::string& cell = row.cells[header[i]];
      if (!cell.empty() && !cells[i].empty() && cell != cells[i]) row.in_doubt.push_back(header[i]);
      if (!cells[i].empty()) cell = cells[i];
    }
    rows_.push_back(std::move(row));
  }
}

std::string csv_line(const std::vector<std::string>& cells) {
  std::vector<std::string> written(cells.size());
  std::ranges::transform(cells, written.begin(), csv_cell);
  return fmt::format("{}\n", fmt::join(written, ","));
}

}  // namespace oldiron
