#include "experiments/study/axes.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "base/text.hpp"
#include "experiments/study/at_place.hpp"
#include "include/oldiron/error.hpp"

namespace oldiron::study {
namespace {

Curve at_value(Curve curve, const Axis& axis, const std::string& value) {
  const std::string& key = axis.node.key;
  bool is_setting = false;
  at_place(axis.node.place, [&] { is_setting = !choose(curve.runs, key, value); });
  if (is_setting) {
    curve.runs.settings.push_back({TomlNode::Kind::text, key, axis.node.place, value});
  }
  const bool speaks_for_itself = !is_setting && key != "procs";
  const std::string name = speaks_for_itself ? std::filesystem::path(value).stem().string() : value;
  curve.id += (curve.id.empty() ? "" : "_") + name;
  curve.label += (curve.label.empty() ? "" : ", ") + (speaks_for_itself ? name : key + " " + name);
  curve.coordinates[key] = value;
  return curve;
}

}  // namespace

bool are_numbers(const std::vector<std::string>& values) {
  return std::ranges::all_of(
      values, [](const std::string& value) { return parse_number(value).has_value(); });
}

std::vector<std::string> in_axis_order(const std::vector<std::string>& values) {
  std::vector<std::string> all;
  std::set<std::string_view> seen;
  for (const std::string& value : values) {
    if (seen.insert(value).second) all.push_back(value);
  }
  if (are_numbers(all)) std::ranges::sort(all, {}, parse_number);
  return all;
}

std::vector<std::string> axis_values(const TomlNode& list) {
  if (list.kind != TomlNode::Kind::array) list.fail(fmt::format("'{}' must be a list", list.key));
  std::vector<std::string> all;
  for (const TomlNode& item : list.items) {
    const std::string& value = all.emplace_back(axis_value(item.text()));
    if (value.empty() || value.find_first_of("[]{}()") != std::string::npos) {
      item.fail(fmt::format("{} cannot be a value: it is empty or has brackets", quote(value)));
    }
  }
  return in_axis_order(all);
}

std::vector<Axis> read_axes(const TomlNode& table, std::vector<Axis> inherited) {
  const TomlNode* axes = table.find("axes");
  if (axes == nullptr) return inherited;
  for (const TomlNode& list : axes->leaves()) {
    if (list.key == "seed" || list.key == "seeds") {
      list.fail("seeds are no axis: list them in 'seeds', above the first table");
    }
    std::erase_if(inherited, [&](const Axis& axis) { return axis.node.key == list.key; });
    inherited.push_back({list, axis_values(list)});
    if (list.items.empty()) list.fail(fmt::format("the axis {} has no values", quote(list.key)));
  }
  return inherited;
}

bool choose(Runs& runs, const std::string& axis, const std::string& value) {
  if (axis == "machine") {
    runs.machine = value;
  } else if (axis == "engine") {
    runs.engine = value;
  } else if (axis == "workload") {
    runs.workload = value;
  } else if (axis == "procs") {
    const double procs = parse_number(value).value_or(0);
    if (procs < 1 || procs > UINT32_MAX || procs != std::floor(procs)) {
      throw InputError(fmt::format("there cannot be {} processors", value));
    }
    runs.procs = static_cast<unsigned>(procs);
  } else {
    return false;
  }
  return true;
}

std::vector<Curve> multiplied(std::vector<Curve> curves, const std::vector<Axis>& axes) {
  if (axes.empty()) return curves;
  for (const Axis& axis : axes) {
    const std::size_t count = curves.size() * axis.values.size();
    if (count > most_curves || count * curves.front().runs.values.size() > most_points) {
      axis.node.fail(fmt::format(
          "with the axis {} the sweep is too large: the limits are {} curves in a figure and {} "
          "points",
          quote(axis.node.key), most_curves, most_points));
    }
    std::vector<Curve> more;
    for (const Curve& curve : curves) {
      for (const std::string& value : axis.values) more.push_back(at_value(curve, axis, value));
    }
    curves = std::move(more);
  }
  std::set<std::string> ids;
  for (Curve& curve : curves) {
    curve.colour = static_cast<unsigned>(ids.size());
    if (curve.dashes == 0) curve.dashes = curve.colour / distinct_colours;
    for (curve.id = id_from(curve.id); !ids.insert(curve.id).second;) curve.id += '_';
  }
  return curves;
}

std::string id_from(std::string text) {
  std::ranges::replace_if(
      text, [](unsigned char letter) { return std::isalnum(letter) == 0; }, '_');
  return is_plain_name(text, "_") ? text : "m" + text;
}

}  // namespace oldiron::study
