#pragma once

// The workload's files are all read a line at a time, and '#' starts a comment in each.

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace oldiron::logic {

using Words = std::vector<std::string_view>;

// "file:line", or the file alone for line 0.
std::string place_in(std::string_view file, unsigned line);

Words words_of(std::string_view text, std::string_view separators = " \t");

// 12, 12.0 or 1.2e1, if it is no more than `most`. Not 1.000, which may be a thousand.
std::optional<std::uint32_t> parse_whole(std::string_view text, std::uint32_t most);

// A file's text, ready for Lines. Throws InputError.
std::string read_lines(const std::string& file);

// The text must outlive this.
class Lines {
 public:
  Lines(std::string_view text, std::string file) : rest_(text), file_(std::move(file)) {}

  // Moves to the next line that has more than a comment. False at the end.
  bool next();
  // The same for a table, whose rows of empty cells are passed over too.
  bool next_row();

  std::string_view text() const { return text_; }
  // As a spreadsheet or a person separates them, without quotation marks.
  Words cells() const;
  // If semicolons separate this row's cells, a comma in later rows is a decimal mark.
  void take_as_header();
  unsigned number() const { return number_; }
  // Throws InputError.
  [[noreturn]] void fail(std::string_view cause) const;

 private:
  std::string_view take_line();

  std::string_view rest_;
  std::string file_;
  std::string_view text_;
  unsigned number_ = 0;
  bool has_decimal_commas_ = false;
};

}  // namespace oldiron::logic
