#include "experiments/study/figures.hpp"

#include <cmath>
#include <utility>

#include "base/quantity.hpp"
#include "experiments/study/axes.hpp"
#include "experiments/study/claims.hpp"
#include "experiments/study/program.hpp"
#include "include/oldiron/error.hpp"

namespace oldiron::study {
namespace {

namespace fs = std::filesystem;

std::vector<std::string> with_run_keys(std::vector<std::string> keys) {
  keys.insert(keys.end(), {"machine", "workload", "engine", "procs", "settings", "values", "quick",
                           "cutoff", "max_time"});
  keys.insert(keys.end(), program_keys.begin(), program_keys.end());
  return keys;
}

// What a file with a single figure may say at its top.
const std::vector<std::string> plot_keys{"caption",       "axis",        "axes",
                                         "axis_label",    "logarithmic", "measure",
                                         "measure_label", "scale",       "measure_logarithmic",
                                         "breakdown",     "curve",       "cells"};

double time_limit(const TomlNode& node) {
  std::optional<double> seconds = parse_number(node.text());
  if (!seconds) seconds = parse_quantity(node.text(), "s");
  if (!seconds || *seconds <= 0) node.fail("'max_time' takes an emulated time, such as 10s");
  return *seconds;
}

bool flag_or(const TomlNode& table, std::string_view key, bool otherwise) {
  const TomlNode* flag = table.find(key);
  if (flag == nullptr) return otherwise;
  const std::string text = lower_case(trim(flag->text()));
  if (text != "true" && text != "false") {
    flag->fail(fmt::format("'{}' must be true or false", key));
  }
  return text == "true";
}

Runs read_runs(const TomlNode& table, Runs runs, const fs::path& folder) {
  read_program(table, folder, runs.program);
  if (const TomlNode* time = table.find("max_time")) runs.max_seconds = time_limit(*time);
  runs.machine = table.text_or("machine", runs.machine);
  runs.workload = table.text_or("workload", runs.workload);
  runs.engine = table.text_or("engine", runs.engine);
  runs.cutoff = table.number_at("cutoff").value_or(runs.cutoff);
  if (const TomlNode* procs = table.find("procs")) runs.procs = whole_number(*procs);
  if (const TomlNode* values = table.find("values"))
    runs.values = runs.quick = axis_values(*values);
  if (const TomlNode* quick = table.find("quick")) runs.quick = axis_values(*quick);
  if (const TomlNode* settings = table.find("settings")) {
    std::ranges::copy(settings->leaves(), std::back_inserter(runs.settings));
  }
  return runs;
}

Curve read_curve(const TomlNode& table, const Runs& inherited, std::size_t index,
                 const fs::path& folder) {
  table.allow_only(with_run_keys({"id", "label", "colour", "dashes"}));
  const TomlNode* colour = table.find("colour");
  const TomlNode* dashes = table.find("dashes");
  return {.id = checked_name(table.at("id"), "_"),
          .label = table.text_or("label", table.at("id").text()),
          .place = table.place,
          .runs = read_runs(table, inherited, folder),
          .colour = colour == nullptr ? static_cast<unsigned>(index) : whole_number(*colour),
          .dashes = dashes == nullptr ? 0 : whole_number(*dashes)};
}

void check_curve(const Curve& curve, const std::string& axis) {
  const auto need = [&](bool is_there, const char* what) {
    if (!is_there) throw InputError(fmt::format("{}: the curve has no {}", curve.place, what));
  };
  const Runs& runs = curve.runs;
  need(!runs.program.file.empty() || !runs.workload.empty() || axis == "workload",
       "'workload' or 'program'");
  need(!runs.program.file.empty() || !runs.engine.empty() || axis == "engine", "'engine'");
  need(!runs.values.empty(), "'values'");
}

// Takes the figure's own axis out of the axes: the one that it names, or else the first.
std::string take_own_axis(const TomlNode& table, std::vector<Axis>& axes, Runs& runs) {
  std::string key = lower_case(
      trim(axes.empty() ? table.at("axis").text() : table.text_or("axis", axes[0].node.key)));
  const auto own = std::ranges::find(axes, key, [](const Axis& axis) { return axis.node.key; });
  if (own == axes.end()) return key;
  if (table.find("values") == nullptr) runs.values = own->values;
  if (runs.quick.empty()) runs.quick = runs.values;
  axes.erase(own);
  return key;
}

std::vector<Curve> read_curves(const TomlNode& table, const Runs& runs,
                               const std::vector<Axis>& axes, const fs::path& folder) {
  std::vector<Curve> curves;
  if (table.list("curve").size() > most_curves) {
    table.fail(fmt::format("the figure has more than the limit of {} curves", most_curves));
  }
  for (const TomlNode& curve : table.list("curve")) {
    add_unique(curves, read_curve(curve, runs, curves.size(), folder), curve);
  }
  if (curves.empty()) {
    std::string name = runs.program.file.empty() ? runs.engine : runs.program.file.stem().string();
    if (name.empty()) name = "all";
    curves.push_back(
        {axes.empty() ? id_from(name) : "", axes.empty() ? name : "", table.place, runs});
  }
  return multiplied(std::move(curves), axes);
}

Figure read_figure(const TomlNode& table, const std::string& id, Runs runs, std::vector<Axis> axes,
                   const fs::path& folder) {
  const std::string axis = take_own_axis(table, axes, runs);
  const std::string measure = lower_case(trim(table.text_or(
      "measure", runs.program.file.empty() || axis == "procs" ? "speedup" : "seconds")));
  Figure figure{.id = id,
                .title = table.find("id") == nullptr ? measure + " against " + axis
                                                     : table.text_or("title", id),
                .caption = table.text_or("caption"),
                .axis = axis,
                .axis_label = table.text_or("axis_label", axis),
                .logarithmic = lower_case(table.text_or("logarithmic")) == "true",
                .measure = measure,
                .measure_label = table.text_or("measure_label", table.text_or("measure", measure)),
                .scale = table.number_at("scale").value_or(1),
                .measure_logarithmic = flag_or(table, "measure_logarithmic", false),
                .breakdown = flag_or(table, "breakdown", true),
                .has_cells = !table.list("cells").empty(),
                .curves = read_curves(table, runs, axes, folder)};
  if (figure.scale <= 0) table.at("scale").fail("'scale' must be positive");
  for (const Curve& curve : figure.curves) check_curve(curve, axis);
  return figure;
}

}  // namespace

std::vector<std::string> with_figure_keys(std::vector<std::string> keys) {
  keys.insert(keys.end(), plot_keys.begin(), plot_keys.end());
  return with_run_keys(keys);
}

std::uint32_t whole_number(const TomlNode& node) {
  const double value = node.number();
  if (value < 0 || value > UINT32_MAX || value != std::floor(value)) {
    node.fail(fmt::format("{} must be a whole number", quote(node.key)));
  }
  return static_cast<std::uint32_t>(value);
}

void read_figures(const TomlNode& file, Study& study) {
  Runs runs = read_runs(file, {.machine = study.machine}, study.folder);
  study.settings = std::exchange(runs.settings, {});
  const std::vector<Axis> axes = read_axes(file, {});
  const auto add = [&](const TomlNode& table, Figure figure) {
    std::ranges::move(read_cells(table.list("cells"), figure), std::back_inserter(study.claims));
    add_unique(study.figures, std::move(figure), table);
  };
  if (file.list("figure").empty()) {
    if (axes.empty() && file.find("axis") == nullptr)
      file.fail("the study has no [[figure]] and no [axes]");
    add(file, read_figure(file, "plot", runs, axes, study.folder));
    return;
  }
  for (const std::string& key : plot_keys) {
    const TomlNode* stray = file.find(key);
    if (stray != nullptr && key != "axes")
      stray->fail(fmt::format("'{}' belongs in a [[figure]]", key));
  }
  for (const TomlNode& table : file.list("figure")) {
    table.allow_only(with_figure_keys({"id", "title"}));
    add(table,
        read_figure(table, checked_name(table.at("id"), "_"), read_runs(table, runs, study.folder),
                    read_axes(table, axes), study.folder));
  }
}

}  // namespace oldiron::study
