#include "base/toml_file.hpp"

#include <fmt/format.h>
#include <toml++/toml.h>

#include <algorithm>
#include <set>

#include "base/encoding.hpp"
#include "base/input_file.hpp"
#include "base/text.hpp"
#include "include/oldiron/error.hpp"

namespace oldiron {
namespace {

using Kind = TomlNode::Kind;

// The length of the comment or string that `text` begins with, or else 1.
std::size_t token_length(std::string_view text) {
  const char first = text[0];
  if (first == '#') return std::min(text.find('\n'), text.size());
  if (first != '"' && first != '\'') return 1;
  const bool is_long = text.starts_with(std::string(3, first));
  const std::string_view mark = text.substr(0, is_long ? 3 : 1);
  std::size_t at = mark.size();
  while (at < text.size() && !text.substr(at).starts_with(mark)) {
    at += first == '"' && text[at] == '\\' ? 2 : 1;
  }
  // A long string may end in quotation marks of its own.
  return std::min(is_long ? text.find_first_not_of(first, at) : at + 1, text.size());
}

// toml++ recurses once for each part of a dotted key, without a limit.
void check_depth(std::string_view text, const std::string& file) {
  std::vector<std::size_t> opened;  // the depth inside each open bracket
  std::size_t depth = 0;
  for (std::size_t at = 0; at < text.size(); at += token_length(text.substr(at))) {
    const char letter = text[at];
    if (letter == '.') ++depth;
    if (letter == '[' || letter == '{') opened.push_back(++depth);
    if ((letter == ']' || letter == '}') && !opened.empty()) opened.pop_back();
    if (letter == ',' || letter == '\n') depth = opened.empty() ? 0 : opened.back();
    if (depth > limits::toml_depth) {
      throw InputError(fmt::format("{}:{}: keys and brackets nest deeper than the limit of {}",
                                   file, std::ranges::count(text.substr(0, at), '\n') + 1,
                                   limits::toml_depth));
    }
  }
}

std::string cause_of(const toml::parse_error& error, const std::string& text) {
  const std::vector<std::string> lines = split(text, '\n');
  const std::string& line =
      lines[std::clamp<std::size_t>(error.source().begin.line, 1, lines.size()) - 1];
  const std::string_view code = std::string_view(line).substr(0, line.find('#'));
  const auto has = [&](std::string_view part) { return code.find(part) != std::string_view::npos; };
  if (has_unknown_letters(code)) return std::string(unknown_letters_advice);
  std::string cause(error.description());
  if (has("“") || has("”") || has("‘")) return cause + " (TOML needs straight quotation marks)";
  if (has("\\")) return cause + " (text with backslashes goes in single quotes)";
  return cause;
}

toml::table parse(const std::string& text, const std::string& file) {
  check_depth(text, file);
  try {
    return toml::parse(text);
  } catch (const toml::parse_error& error) {
    // Only now, since in a string such spaces may be meant.
    if (const std::string plain = with_plain_spaces(text); plain != text) return parse(plain, file);
    throw InputError(
        fmt::format("{}:{}: {}", file, error.source().begin.line, cause_of(error, text)));
  }
}

void convert_table(const toml::table& table, const std::string& file, TomlNode& node);

TomlNode convert(const toml::node& from, std::string key, const std::string& file) {
  TomlNode node;
  node.key = std::move(key);
  node.place = fmt::format("{}:{}", file, from.source().begin.line);
  const auto scalar = [&](Kind kind, const auto& value) {
    node.kind = kind;
    node.scalar = fmt::format("{}", value.get());
  };
  if (const auto* table = from.as_table()) {
    convert_table(*table, file, node);
  } else if (const auto* array = from.as_array()) {
    node.kind = Kind::array;
    for (const toml::node& item : *array) node.items.push_back(convert(item, node.key, file));
  } else if (const auto* text = from.as_string()) {
    scalar(Kind::text, *text);
  } else if (const auto* integer = from.as_integer()) {
    scalar(Kind::integer, *integer);
  } else if (const auto* number = from.as_floating_point()) {
    scalar(Kind::number, *number);
  } else if (const auto* flag = from.as_boolean()) {
    scalar(Kind::flag, *flag);
  } else {
    node.fail(fmt::format("{} is a date or time, which means nothing here", quote(node.key)));
  }
  if (has_unknown_letters(node.scalar)) node.fail(unknown_letters_advice);
  return node;
}

void convert_table(const toml::table& table, const std::string& file, TomlNode& node) {
  std::vector<std::pair<std::string, const toml::node*>> entries;
  for (const auto& [key, value] : table) entries.emplace_back(lower_case(trim(key.str())), &value);
  std::ranges::sort(entries, [](const auto& left, const auto& right) {
    return left.second->source().begin < right.second->source().begin;
  });
  std::set<std::string_view> keys;
  for (const auto& [key, value] : entries) {
    TomlNode item = convert(*value, key, file);
    if (!keys.insert(key).second) item.fail(fmt::format("{} is given twice", quote(key)));
    node.items.push_back(std::move(item));
  }
}

}  // namespace

const TomlNode* TomlNode::find(std::string_view name) const {
  if (kind != Kind::table) fail(fmt::format("{} must be a table", quote(key)));
  const auto found = std::ranges::find(items, name, &TomlNode::key);
  return found == items.end() ? nullptr : &*found;
}

const TomlNode& TomlNode::at(std::string_view name) const {
  const TomlNode* found = find(name);
  if (found == nullptr) fail(fmt::format("'{}' is missing", name));
  return *found;
}

void TomlNode::allow_only(const std::vector<std::string>& names) const {
  if (kind != Kind::table) fail(fmt::format("{} must be a table", quote(key)));
  for (const TomlNode& item : items) {
    if (std::ranges::find(names, item.key) == names.end()) {
      item.fail(unknown_name("key", item.key, names));
    }
  }
}

const std::string& TomlNode::text() const {
  if (kind == Kind::table || kind == Kind::array) {
    fail(fmt::format("{} must be a single value", quote(key)));
  }
  return scalar;
}

double TomlNode::number() const {
  if (const std::optional<double> value = parse_number(text())) return *value;
  fail(fmt::format("{} must be a number", quote(key)));
}

std::string TomlNode::text_or(std::string_view name, std::string otherwise) const {
  if (const TomlNode* found = find(name)) return found->text();
  return otherwise;
}

std::optional<double> TomlNode::number_at(std::string_view name) const {
  const TomlNode* found = find(name);
  return found == nullptr ? std::nullopt : std::optional(found->number());
}

bool TomlNode::flag_at(std::string_view name) const {
  const std::string word = lower_case(trim(text_or(name, "false")));
  if (word != "true" && word != "false")
    at(name).fail(fmt::format("'{}' must be true or false", name));
  return word == "true";
}

const std::vector<TomlNode>& TomlNode::list(std::string_view name) const {
  static const std::vector<TomlNode> none;
  const TomlNode* found = find(name);
  if (found == nullptr) return none;
  if (found->kind != Kind::array) found->fail(fmt::format("'{}' must be a list", name));
  return found->items;
}

std::vector<std::string> TomlNode::texts(std::string_view name) const {
  std::vector<std::string> all;
  for (const TomlNode& item : list(name)) all.push_back(item.text());
  return all;
}

std::vector<TomlNode> TomlNode::leaves(std::string_view marker) const {
  if (kind != Kind::table) fail(fmt::format("{} must be a table", quote(key)));
  std::vector<TomlNode> found;
  for (const TomlNode& item : items) {
    if (item.kind != Kind::table || item.find(marker) != nullptr) {
      found.push_back(item);
      continue;
    }
    for (TomlNode& leaf : item.leaves(marker)) {
      leaf.key = item.key + "." + leaf.key;
      found.push_back(std::move(leaf));
    }
  }
  return found;
}

void TomlNode::fail(std::string_view cause) const {
  throw InputError(fmt::format("{}: {}", place, cause));
}

TomlNode read_toml(const std::filesystem::path& file, int newest_format) {
  const std::string name = file.string();
  TomlNode root = convert(parse(read_input(file, limits::toml_file_bytes), name), "", name);
  if (root.number_at("format").value_or(1) > newest_format) {
    root.at("format").fail(fmt::format(
        "this oldiron reads formats up to {}; the file needs a newer one", newest_format));
  }
  return root;
}

}  // namespace oldiron
