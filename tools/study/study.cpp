#include "tools/study/study.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "include/oldiron/error.hpp"
#include "platforms/core/files.hpp"
#include "platforms/core/text.hpp"

namespace oldiron::study {
namespace {

namespace fs = std::filesystem;

std::vector<std::string> with_run_keys(std::vector<std::string> keys) {
  keys.insert(keys.end(), {"machine", "engine", "procs", "settings", "values", "quick", "cutoff"});
  return keys;
}

// Names become file names and parts of expressions.
std::string checked_name(const TomlNode& node, std::string_view punctuation) {
  const std::string& name = node.text();
  const auto allowed = [&](unsigned char letter) {
    return std::isalnum(letter) != 0 ||
           punctuation.find(static_cast<char>(letter)) != std::string_view::npos;
  };
  if (name.empty() || std::isalpha(static_cast<unsigned char>(name[0])) == 0 ||
      !std::ranges::all_of(name, allowed)) {
    node.fail(
        fmt::format("{} must be a letter, then letters, digits or '{}'", quote(name), punctuation));
  }
  return name;
}

std::uint32_t whole_number(const TomlNode& node) {
  const double value = node.number();
  if (value < 0 || value > UINT32_MAX || value != std::floor(value)) {
    node.fail(fmt::format("{} must be a whole number", quote(node.key)));
  }
  return static_cast<std::uint32_t>(value);
}

std::vector<double> numbers(const TomlNode& table, std::string_view key) {
  std::vector<double> all;
  for (const TomlNode& item : table.list(key)) all.push_back(item.number());
  std::ranges::sort(all);
  all.erase(std::unique(all.begin(), all.end()), all.end());
  return all;
}

Runs read_runs(const TomlNode& table, Runs runs) {
  runs.machine = table.text_or("machine", runs.machine);
  runs.engine = table.text_or("engine", runs.engine);
  runs.cutoff = table.number_at("cutoff").value_or(runs.cutoff);
  if (const TomlNode* procs = table.find("procs")) runs.procs = whole_number(*procs);
  if (table.find("values") != nullptr) runs.values = runs.quick = numbers(table, "values");
  if (table.find("quick") != nullptr) runs.quick = numbers(table, "quick");
  if (const TomlNode* settings = table.find("settings")) {
    std::ranges::copy(settings->leaves(), std::back_inserter(runs.settings));
  }
  return runs;
}

template <class Item>
void add_unique(std::vector<Item>& items, Item item, const TomlNode& table) {
  if (std::ranges::find(items, item.id, &Item::id) != items.end()) {
    table.at("id").fail(fmt::format("the id {} is used twice", quote(item.id)));
  }
  items.push_back(std::move(item));
}

Curve read_curve(const TomlNode& table, const Runs& inherited, std::size_t index) {
  table.allow_only(with_run_keys({"id", "label", "colour", "dashes"}));
  const TomlNode* colour = table.find("colour");
  const TomlNode* dashes = table.find("dashes");
  Curve curve{.id = checked_name(table.at("id"), "_"),
              .label = table.text_or("label", table.at("id").text()),
              .place = table.place,
              .runs = read_runs(table, inherited),
              .colour = colour == nullptr ? static_cast<unsigned>(index) : whole_number(*colour),
              .dashes = dashes == nullptr ? 0 : whole_number(*dashes)};
  if (curve.runs.engine.empty()) table.fail("the curve has no 'engine'");
  if (curve.runs.values.empty()) table.fail("the curve has no 'values'");
  return curve;
}

Figure read_figure(const TomlNode& table, const Runs& inherited) {
  table.allow_only(with_run_keys({"id", "title", "caption", "axis", "axis_label", "logarithmic",
                                  "measure", "measure_label", "scale", "curve"}));
  Figure figure{
      .id = checked_name(table.at("id"), "_"),
      .title = table.text_or("title", table.at("id").text()),
      .caption = table.text_or("caption"),
      .axis = table.at("axis").text(),
      .axis_label = table.text_or("axis_label", table.at("axis").text()),
      .logarithmic = table.text_or("logarithmic") == "true",
      .measure = table.text_or("measure", "speedup"),
      .measure_label = table.text_or("measure_label", table.text_or("measure", "speedup")),
      .scale = table.number_at("scale").value_or(1)};
  if (figure.scale <= 0) table.at("scale").fail("'scale' must be positive");
  const Runs runs = read_runs(table, inherited);
  for (const TomlNode& curve : table.list("curve")) {
    add_unique(figure.curves, read_curve(curve, runs, figure.curves.size()), curve);
  }
  if (figure.curves.empty()) table.fail("the figure has no [[figure.curve]]");
  return figure;
}

Claim read_claim(const TomlNode& table) {
  table.allow_only(
      {"id", "text", "role", "emulated", "measure", "tolerance", "above", "below", "cause"});
  const std::vector<std::string> roles{"prediction", "calibration", "erratum"};
  Claim claim{.id = checked_name(table.at("id"), "_-"),
              .text = table.at("text").text(),
              .role = table.text_or("role", roles[0]),
              .place = table.at("emulated").place,
              .emulated = table.at("emulated").text(),
              .measure = table.text_or("measure"),
              .tolerance_percent = table.number_at("tolerance").value_or(25),
              .above = table.number_at("above"),
              .below = table.number_at("below"),
              .cause = table.text_or("cause")};
  if (std::ranges::find(roles, claim.role) == roles.end()) {
    table.at("role").fail(unknown_name("role", claim.role, roles));
  }
  return claim;
}

Study read_study(const fs::path& path) {
  const TomlNode file = read_toml(path);
  file.allow_only(with_run_keys({"format", "name", "title", "summary", "paper", "notes", "workload",
                                 "seeds", "published", "figure", "claim"}));
  Study study{.name = checked_name(file.at("name"), "_-"),
              .title = file.text_or("title", file.at("name").text()),
              .summary = file.text_or("summary"),
              .paper = file.text_or("paper"),
              .notes = file.texts("notes"),
              .machine = file.text_or("machine", "symmetry"),
              .workload = file.at("workload").text()};

  if (const TomlNode* published = file.find("published")) {
    study.published = path.parent_path() / published->text();
  }
  for (const TomlNode& seed : file.list("seeds")) study.seeds.push_back(whole_number(seed));
  if (study.seeds.empty()) study.seeds = {1};
  const Runs runs = read_runs(file, {.machine = study.machine});
  for (const TomlNode& figure : file.list("figure")) {
    add_unique(study.figures, read_figure(figure, runs), figure);
  }
  for (const TomlNode& claim : file.list("claim")) {
    add_unique(study.claims, read_claim(claim), claim);
  }
  for (Figure& figure : study.figures) {
    for (Curve& curve : figure.curves) {
      if (names_a_file(curve.runs.machine)) {
        curve.runs.machine = (path.parent_path() / curve.runs.machine).string();
      }
    }
  }
  if (study.figures.empty()) file.fail("the study has no [[figure]]");
  return study;
}

}  // namespace

std::vector<std::string> study_names() {
  std::vector<std::string> names;
  for (const fs::directory_entry& entry : fs::directory_iterator(resource("studies"))) {
    if (entry.path().extension() == ".toml") names.push_back(entry.path().stem().string());
  }
  std::ranges::sort(names);
  return names;
}

Study load_study(const std::string& name_or_file) {
  if (names_a_file(name_or_file)) return read_study(name_or_file);
  const std::vector<std::string> names = study_names();
  if (std::ranges::find(names, name_or_file) == names.end()) {
    throw InputError(unknown_name("study", name_or_file, names));
  }
  return read_study(resource("studies") / (name_or_file + ".toml"));
}

}  // namespace oldiron::study
