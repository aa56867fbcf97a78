#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "experiments/study/study.hpp"

namespace oldiron::study {

constexpr std::size_t most_curves = 1000;  // of a figure
constexpr std::size_t most_points = 10000;
constexpr std::size_t most_runs = 100000;  // the points times the seeds

// A setting, or procs, machine, engine or workload, with the values that it takes.
struct Axis {
  TomlNode node;
  std::vector<std::string> values;
};

// All throw InputError.

// Each once. Numbers are sorted, and text keeps its order.
std::vector<std::string> axis_values(const TomlNode& list);
// Of a file's or a figure's `axes`, in the order written, after those that it inherits.
std::vector<Axis> read_axes(const TomlNode& table, std::vector<Axis> inherited);
// A curve for each combination of the axes' values.
std::vector<Curve> multiplied(std::vector<Curve> curves, const std::vector<Axis>& axes);
// Returns false, and does nothing, if the axis is a setting.
bool choose(Runs& runs, const std::string& axis, const std::string& value);

// What can stand in an expression and a file's name.
std::string id_from(std::string text);
bool are_numbers(const std::vector<std::string>& values);
// As axis_values() leaves them.
std::vector<std::string> in_axis_order(const std::vector<std::string>& values);

}  // namespace oldiron::study
