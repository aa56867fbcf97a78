#pragma once

#include <map>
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

    const std::string& text(const std::string& column) const;
    double number(const std::string& column) const;
  };

  // Lines above the first that has the cell `key_column` are taken for a title.
  CsvTable(std::string_view text, const std::string& file_name, std::string_view key_column = "");

  const std::vector<Row>& rows() const { return rows_; }

 private:
  std::vector<Row> rows_;
};

// One line of CSV, quoted as needed. A spreadsheet takes none of its cells for a formula.
std::string csv_line(const std::vector<std::string>& cells);

}  // namespace oldiron
