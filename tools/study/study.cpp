#include "tools/study/study.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "include/oldiron/error.hpp"
#include "platforms/core/files.hpp"
#include "platforms/core/text.hpp"
#include "tools/study/claims.hpp"

namespace oldiron::study {
namespace {

namespace fs = std::filesystem;

std::vector<std::string> with_run_keys(std::vector<std::string> keys) {
  keys.insert(keys.end(),
              {"machine", "workload", "engine", "procs", "settings", "values", "quick", "cutoff"});
  return keys;
}

std::uint32_t whole_number(const TomlNode& node) {
  const double value = node.number();
  if (value < 0 || value > UINT32_MAX || value != std::floor(value)) {
    node.fail(fmt::format("{} must be a whole number", quote(node.key)));
  }
  return static_cast<std::uint32_t>(value);
}

bool is_number(const std::string& value) { return parse_number(value).has_value(); }

void add_once(std::vector<std::string>& values, const std::string& value) {
  if (std::ranges::find(values, value) == values.end()) values.push_back(value);
}

// Text keeps the order in which it was written.
void sort_if_numbers(std::vector<std::string>& values) {
  if (std::ranges::all_of(values, is_number)) std::ranges::sort(values, {}, parse_number);
}

std::vector<std::string> axis_values(const TomlNode& table, std::string_view key) {
  std::vector<std::string> all;
  for (const TomlNode& item : table.list(key)) {
    const std::string value = axis_value(item.text());
    if (value.empty() || value.find_first_of("[]{}()") != std::string::npos) {
      item.fail(fmt::format("{} cannot be a value: it is empty or has brackets", quote(value)));
    }
    add_once(all, value);
  }
  sort_if_numbers(all);
  return all;
}

bool flag_or(const TomlNode& table, std::string_view key, bool otherwise) {
  const TomlNode* flag = table.find(key);
  if (flag == nullptr) return otherwise;
  if (flag->text() != "true" && flag->text() != "false") {
    flag->fail(fmt::format("'{}' must be true or false", key));
  }
  return flag->text() == "true";
}

Runs read_runs(const TomlNode& table, Runs runs) {
  runs.machine = table.text_or("machine", runs.machine);
  runs.workload = table.text_or("workload", runs.workload);
  runs.engine = table.text_or("engine", runs.engine);
  runs.cutoff = table.number_at("cutoff").value_or(runs.cutoff);
  if (const TomlNode* procs = table.find("procs")) runs.procs = whole_number(*procs);
  if (table.find("values") != nullptr) runs.values = runs.quick = axis_values(table, "values");
  if (table.find("quick") != nullptr) runs.quick = axis_values(table, "quick");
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
  if (curve.runs.workload.empty()) table.fail("the curve has no 'workload'");
  if (curve.runs.engine.empty()) table.fail("the curve has no 'engine'");
  if (curve.runs.values.empty()) table.fail("the curve has no 'values'");
  return curve;
}

Figure read_figure(const TomlNode& table, const Runs& inherited) {
  table.allow_only(with_run_keys({"id", "title", "caption", "axis", "axis_label", "logarithmic",
                                  "measure", "measure_label", "scale", "measure_logarithmic",
                                  "breakdown", "curve", "cells"}));
  Figure figure{
      .id = checked_name(table.at("id"), "_"),
      .title = table.text_or("title", table.at("id").text()),
      .caption = table.text_or("caption"),
      .axis = table.at("axis").text(),
      .axis_label = table.text_or("axis_label", table.at("axis").text()),
      .logarithmic = table.text_or("logarithmic") == "true",
      .measure = table.text_or("measure", "speedup"),
      .measure_label = table.text_or("measure_label", table.text_or("measure", "speedup")),
      .scale = table.number_at("scale").value_or(1),
      .measure_logarithmic = flag_or(table, "measure_logarithmic", false),
      .breakdown = flag_or(table, "breakdown", true),
      .has_cells = !table.list("cells").empty()};
  if (figure.scale <= 0) table.at("scale").fail("'scale' must be positive");
  const Runs runs = read_runs(table, inherited);
  for (const TomlNode& curve : table.list("curve")) {
    add_unique(figure.curves, read_curve(curve, runs, figure.curves.size()), curve);
  }
  if (figure.curves.empty()) table.fail("the figure has no [[figure.curve]]");
  return figure;
}

Case read_case(const TomlNode& table) {
  table.allow_only({"engine", "when", "settings"});
  const TomlNode* when = table.find("when");
  return {table.place, table.text_or("engine"),
          when == nullptr ? std::vector<TomlNode>{} : when->leaves(),
          table.at("settings").leaves()};
}

Data read_data(const TomlNode& table, const fs::path& folder) {
  table.allow_only({"set", "setting", "stand_ins"});
  const std::string& name = table.at("set").text();
  Data data{.setting = lower_case(trim(table.at("setting").text()))};
  try {
    data.set = fetch::load_data_set(names_a_file(name) ? (folder / name).string() : name);
  } catch (const InputError& error) {
    table.at("set").fail(error.what());
  }
  std::vector<std::string> stems;
  for (const auto& file : data.set.files) {
    stems.push_back(lower_case(fs::path(file.name).stem().string()));
  }
  for (const TomlNode& entry : table.at("stand_ins").leaves()) {
    const auto stem = std::ranges::find(stems, entry.key);
    if (stem == stems.end()) entry.fail(unknown_name("data file", entry.key, stems));
    data.files.push_back(data.set.files[static_cast<std::size_t>(stem - stems.begin())].name);
    data.stand_ins[entry.key] = entry.text();
  }
  return data;
}

DerivedMeasures read_measures(const TomlNode& table) {
  DerivedMeasures measures;
  const std::vector<TomlNode> entries = table.leaves();
  const Lookup of_the_record = [&](const Reference& reference) {
    if (!reference.figure.empty() || !reference.claim.empty() ||
        table.find(reference.measure) != nullptr) {
      throw InputError("a measure is made of numbers and a record's own measures");
    }
    return std::nullopt;
  };
  for (const TomlNode& entry : entries) {
    const std::string name = checked_name(
        {.kind = TomlNode::Kind::text, .place = entry.place, .scalar = entry.key}, "_");
    measures[name] = entry.text();
    try {
      evaluate(measures[name], of_the_record);
    } catch (const InputError& error) {
      entry.fail(error.what());
    }
  }
  return measures;
}

Study read_study(const fs::path& path) {
  const TomlNode file = read_toml(path);
  file.allow_only(
      with_run_keys({"format", "name", "title", "summary", "paper", "notes", "seeds", "published",
                     "data", "case", "reference_ignores", "measures", "figure", "claim"}));
  Study study{.name = checked_name(file.at("name"), "_-"),
              .title = file.text_or("title", file.at("name").text()),
              .summary = file.text_or("summary"),
              .paper = file.text_or("paper"),
              .notes = file.texts("notes"),
              .machine = file.text_or("machine", "symmetry"),
              .workload = file.text_or("workload")};

  if (const TomlNode* published = file.find("published")) {
    study.published = path.parent_path() / published->text();
  }
  for (const TomlNode& seed : file.list("seeds")) study.seeds.push_back(whole_number(seed));
  if (study.seeds.empty()) study.seeds = {1};
  if (const TomlNode* data = file.find("data")) study.data = read_data(*data, path.parent_path());
  if (const TomlNode* measures = file.find("measures")) study.measures = read_measures(*measures);
  for (const TomlNode& table : file.list("case")) study.cases.push_back(read_case(table));
  study.reference_ignores = file.list("reference_ignores");
  Runs runs = read_runs(file, {.machine = study.machine});
  study.settings = std::exchange(runs.settings, {});
  for (const TomlNode& figure : file.list("figure")) {
    add_unique(study.figures, read_figure(figure, runs), figure);
    std::ranges::move(read_cells(figure.list("cells"), study.figures.back()),
                      std::back_inserter(study.claims));
  }
  for (const TomlNode& claim : file.list("claim")) {
    add_unique(study.claims, read_claim(claim), claim);
  }
  for (Figure& figure : study.figures) {
    for (Curve& curve : figure.curves) {
      for (std::string* name : {&curve.runs.machine, &curve.runs.workload}) {
        if (names_a_file(*name)) *name = (path.parent_path() / *name).string();
      }
    }
  }
  if (study.figures.empty()) file.fail("the study has no [[figure]]");
  return study;
}

}  // namespace

std::vector<std::string> Figure::values() const {
  std::vector<std::string> all;
  for (const Curve& curve : curves) {
    for (const std::string& value : curve.runs.values) add_once(all, value);
    for (const std::string& value : curve.runs.quick) add_once(all, value);
  }
  sort_if_numbers(all);
  return all;
}

bool Figure::has_text_axis() const { return !std::ranges::all_of(values(), is_number); }

std::vector<std::string> Study::workloads() const {
  std::vector<std::string> all;
  for (const Figure& figure : figures) {
    for (const Curve& curve : figure.curves) add_once(all, curve.runs.workload);
  }
  return all;
}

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
