#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

namespace oldiron {

// A value in a TOML file, which knows where it stands. All errors are InputErrors that name the
// file and line. Keys match in any letter case.
struct TomlNode {
  enum class Kind : std::uint8_t { text, integer, number, flag, array, table };

  Kind kind = Kind::table;
  std::string key;
  std::string place;            // "file:line"
  std::string scalar;           // as text, whatever its kind
  std::vector<TomlNode> items;  // of an array or table, in the file's order

  const TomlNode* find(std::string_view name) const;
  const TomlNode& at(std::string_view name) const;
  void allow_only(const std::vector<std::string>& names) const;

  const std::string& text() const;
  double number() const;
  std::string text_or(std::string_view name, std::string otherwise = "") const;
  std::optional<double> number_at(std::string_view name) const;
  // False if it is absent.
  bool flag_at(std::string_view name) const;
  // Of an array, which may be absent.
  const std::vector<TomlNode>& list(std::string_view name) const;
  std::vector<std::string> texts(std::string_view name) const;

  // The scalars and arrays below this table, and the tables that have `marker`, with dotted keys.
  std::vector<TomlNode> leaves(std::string_view marker = "") const;

  [[noreturn]] void fail(std::string_view cause) const;
};

// Refuses a file whose `format` is newer than `newest_format`.
TomlNode read_toml(const std::filesystem::path& file, int newest_format = 1);

}  // namespace oldiron
