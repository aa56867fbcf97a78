#include "platforms/core/toml_file.hpp"

#include <fmt/format.h>
#include <toml++/toml.h>

#include <algorithm>

#include "include/oldiron/error.hpp"
#include "platforms/core/files.hpp"
#include "platforms/core/text.hpp"

namespace oldiron {
namespace {

using Kind = TomlNode::Kind;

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
  return node;
}

void convert_table(const toml::table& table, const std::string& file, TomlNode& node) {
  std::vector<std::pair<std::string, const toml::node*>> entries;
  for (const auto& [key, value] : table) entries.emplace_back(lower_case(trim(key.str())), &value);
  std::ranges::sort(entries, [](const auto& left, const auto& right) {
    return left.second->source().begin < right.second->source().begin;
  });
  for (const auto& [key, value] : entries) {
    TomlNode item = convert(*value, key, file);
    if (node.find(key) != nullptr) item.fail(fmt::format("{} is given twice", quote(key)));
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
  TomlNode root;
  try {
    root = convert(toml::parse(read_text(file)), "", file.string());
  } catch (const toml::parse_error& error) {
    throw InputError(
        fmt::format("{}:{}: {}", file.string(), error.source().begin.line, error.description()));
  }
  if (root.number_at("format").value_or(1) > newest_format) {
    root.at("format").fail(fmt::format(
        "this oldiron reads formats up to {}; the file needs a newer one", newest_format));
  }
  return root;
}

}  // namespace oldiron
