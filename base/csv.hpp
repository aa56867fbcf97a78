#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace oldiron {

// A table with a header. Column names match in any letter case, empty rows are passed over, and
// the separator is a comma, a semicolon or a tab. Errors are InputErrors that name the line.
class CsvTable {
 public:
  struct Row {
    std::string place;  // "file:line"
    std::map<std::string, std::string> cells;
    char separator = ',';
    std::vector<std::string> in_doubt;  // columns that come twice, with different cells

    const std::string& text(const std::string& column) const;
    double number(const std::string& column) const;
  };

  // Lines above the first that has the cell `key_column` are taken for a title. It may be a
  // list such as "erlangs,from,to": the first line with all of them wins, or else with the first.
  CsvTable(std::string_view text, const std::string& file_name, std::string_view key_column = "");

  const std::vector<Row>& rows() const { return rows_; }

 private:
  std::vector<Row> rows_;
};

// The parts of the above, for a table that is read a line at a time. `place` is for errors.
char csv_separator(std::string_view header);
// Trimmed, and without the empty ones at the end.
std::vector<std::string> csv_cells(std::string_view line, char separator, const std::string& place);
// Nothing if it is no number. Throws if its mark could stand for decimals or for thousands.
std::optional<double> csv_number(std::string cell, char separator, std::string_view column,
                                 const std::string& place);

// One line of CSV, quoted as needed. A spreadsheet takes none of its cells for a formula.
std::string csv_line(const std::vector<std::string>& cells);

}  // namespace oldiron
