#include "experiments/fetch/data_set.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstdlib>
#include <set>

#include "base/data_folder.hpp"
#include "base/files.hpp"
#include "base/text.hpp"
#include "base/toml_file.hpp"
#include "include/oldiron/error.hpp"

namespace oldiron::fetch {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t sha256_digits = 64;

// Such a name can neither leave its folder nor need escaping in an address.
bool is_plain_name(std::string_view name) {
  return !name.empty() && name[0] != '.' && std::ranges::all_of(name, [](unsigned char letter) {
    return std::isalnum(letter) != 0 || letter == '.' || letter == '-' || letter == '_';
  });
}

void check_plain(const TomlNode& node, const std::vector<std::string>& parts) {
  if (std::ranges::all_of(parts, is_plain_name)) return;
  node.fail(fmt::format("{} cannot be {}: a name has letters, digits, '-', '_' and inner dots",
                        quote(node.key), quote(node.text())));
}

DataSet::File read_file(const TomlNode& table) {
  table.allow_only({"path", "sha256"});
  const std::string path(trim(table.at("path").text()));
  const std::vector<std::string> parts = split(path, '/');
  check_plain(table.at("path"), parts);
  const std::string sum = lower_case(trim(table.at("sha256").text()));
  if (sum.size() != sha256_digits ||
      sum.find_first_not_of("0123456789abcdef") != std::string::npos) {
    table.at("sha256").fail("'sha256' must be 64 hexadecimal digits");
  }
  return {parts.back(), path, sum};
}

DataSet read_data_set(const fs::path& path, const std::string& fetch_as) {
  const TomlNode file = read_toml(path);
  file.allow_only({"format", "name", "summary", "licence", "address", "commit", "file"});
  DataSet set{.name = std::string(trim(file.at("name").text())),
              .fetch_as = fetch_as,
              .summary = file.text_or("summary"),
              .licence = file.text_or("licence"),
              .address = std::string(trim(file.at("address").text()))};
  check_plain(file.at("name"), {set.name});
  if (const TomlNode* commit = file.find("commit")) {
    set.address += fmt::format("{}{}", set.address.ends_with('/') ? "" : "/", trim(commit->text()));
  }
  std::set<std::string> names;
  for (const TomlNode& table : file.list("file")) {
    DataSet::File entry = read_file(table);
    if (!names.insert(entry.name).second) {
      table.fail(fmt::format("two files would be stored as {}", quote(entry.name)));
    }
    set.files.push_back(std::move(entry));
  }
  if (set.files.empty()) file.fail("the data set has no [[file]]");
  return set;
}

bool is_file(const fs::path& path) {
  std::error_code ignored;
  return fs::is_regular_file(path, ignored);
}

}  // namespace

fs::path DataSet::folder() const { return data_folder() / name; }

std::vector<std::string> data_set_names() {
  std::vector<std::string> names;
  for (const fs::directory_entry& entry : fs::directory_iterator(resource("experiments/fetch"))) {
    if (entry.path().extension() == ".toml") names.push_back(entry.path().stem().string());
  }
  std::ranges::sort(names);
  return names;
}

DataSet load_data_set(const std::string& name_or_file) {
  if (names_a_file(name_or_file)) return read_data_set(name_or_file, name_or_file);
  const std::vector<std::string> names = data_set_names();
  const std::string name = lower_case(trim(name_or_file));
  if (std::ranges::find(names, name) == names.end()) {
    throw InputError(unknown_name("data set", name_or_file, names));
  }
  return read_data_set(resource("experiments/fetch") / (name + ".toml"), name);
}

void use_data_folder(const fs::path& folder) {
  fs::path chosen = fs::absolute(folder / ".").lexically_normal().parent_path();
  const std::vector<std::string> names = data_set_names();
  std::error_code ignored;
  if (std::ranges::find(names, chosen.filename().string()) != names.end() &&
      !fs::is_directory(chosen / chosen.filename(), ignored)) {
    chosen = chosen.parent_path();
  }
  ::setenv("OLDIRON_DATA", chosen.c_str(), 1);
}

std::string advice_on_missing(const DataSet& set, const std::vector<std::string>& file_names) {
  std::vector<std::string> missing = file_names;
  std::erase_if(missing, [&](const std::string& name) { return is_file(set.folder() / name); });
  if (missing.empty()) return "";
  if (is_file(data_folder() / missing[0])) {
    return fmt::format(
        "{} lies in the data folder itself. Move the files into {}, or run 'oldiron fetch {}'.",
        missing[0], set.folder().string(), set.fetch_as);
  }
  return fmt::format(
      "{} lacks {}{}. Run 'oldiron fetch {}', or give --data a folder that has a copy in '{}'.",
      set.folder().string(), missing[0],
      missing.size() > 1 ? fmt::format(" and {} more", missing.size() - 1) : "", set.fetch_as,
      set.name);
}

}  // namespace oldiron::fetch
