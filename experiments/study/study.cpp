#include "experiments/study/study.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "base/files.hpp"
#include "base/text.hpp"
#include "experiments/study/axes.hpp"
#include "experiments/study/claims.hpp"
#include "experiments/study/figures.hpp"
#include "include/oldiron/error.hpp"
#include "include/oldiron/machine.hpp"

namespace oldiron::study {
namespace {

namespace fs = std::filesystem;

void check_size(const Study& study, const TomlNode& file) {
  std::size_t points = 0;
  for (const Figure& figure : study.figures) {
    for (const Curve& curve : figure.curves)
      points += std::max(curve.runs.values.size(), curve.runs.quick.size());
  }
  if (points > most_points) {
    file.fail(fmt::format("the 'values' and 'axes' make {} points, and the limit is {}", points,
                          most_points));
  }
  if (points * study.seeds.size() > most_runs) {
    file.at("seeds").fail(fmt::format("the 'seeds' make {} runs, and the limit is {}",
                                      points * study.seeds.size(), most_runs));
  }
}

Case read_case(const TomlNode& table) {
  table.allow_only({"engine", "when", "settings"});
  const TomlNode* when = table.find("when");
  return {table.place, std::string(trim(table.text_or("engine"))),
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
  const Lookup of_the_record = [&](const MeasureName& reference) {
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
  file.allow_only(with_figure_keys({"format", "name", "title", "summary", "paper", "notes", "seeds",
                                    "published", "data", "case", "reference_ignores", "measures",
                                    "figure", "claim"}));
  const std::string stem = path.stem().string();
  const TomlNode* name = file.find("name");
  Study study{.name = name != nullptr             ? checked_name(*name, "_-")
                      : is_plain_name(stem, "_-") ? stem
                                                  : id_from(stem),
              .title = file.text_or("title", file.text_or("name", stem)),
              .summary = file.text_or("summary"),
              .paper = file.text_or("paper"),
              .notes = file.texts("notes"),
              .machine = file.text_or("machine", machine_names().front()),
              .workload = file.text_or("workload"),
              .folder = path.parent_path()};

  if (const TomlNode* published = file.find("published")) {
    study.published = path.parent_path() / published->text();
  }
  for (const TomlNode& seed : file.list("seeds")) study.seeds.push_back(whole_number(seed));
  if (study.seeds.empty()) study.seeds = {1};
  if (const TomlNode* data = file.find("data")) study.data = read_data(*data, path.parent_path());
  if (const TomlNode* measures = file.find("measures")) study.measures = read_measures(*measures);
  for (const TomlNode& table : file.list("case")) study.cases.push_back(read_case(table));
  study.reference_ignores = file.list("reference_ignores");
  read_figures(file, study);
  for (const TomlNode& claim : file.list("claim")) {
    add_unique(study.claims, read_claim(claim), claim);
  }
  check_size(study, file);
  return study;
}

}  // namespace

std::vector<std::string> Figure::values() const {
  std::vector<std::string> all;
  for (const Curve& curve : curves) {
    all.insert(all.end(), curve.runs.values.begin(), curve.runs.values.end());
    all.insert(all.end(), curve.runs.quick.begin(), curve.runs.quick.end());
  }
  return in_axis_order(all);
}

bool Figure::has_text_axis() const { return !are_numbers(values()); }

std::vector<std::string> Study::workloads() const {
  std::vector<std::string> all;
  for (const Figure& figure : figures) {
    for (const Curve& curve : figure.curves) {
      const Runs& runs = curve.runs;
      all.push_back(runs.program.file.empty() ? runs.workload : runs.program.file.string());
      if (figure.axis != "workload") continue;
      all.pop_back();
      all.insert(all.end(), runs.values.begin(), runs.values.end());
    }
  }
  return in_axis_order(all);
}

std::string checked_name(const TomlNode& node, std::string_view punctuation) {
  const std::string& name = node.text();
  if (!is_plain_name(name, punctuation)) {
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
  const std::string name = lower_case(trim(name_or_file));
  if (std::ranges::find(names, name) == names.end())
    throw InputError(unknown_name("study", name, names));
  return read_study(resource("studies") / (name + ".toml"));
}

}  // namespace oldiron::study
