#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>

#include "experiments/study/interval.hpp"

namespace oldiron::study {

// "fig6.dai[16]" is a point's speedup, and "fig6.cnv[16].deadlocks" another of its measures.
// A bare name, such as "seconds", is a measure alone, with no figure.
struct MeasureName {
  std::string figure;
  std::string curve;
  std::string x;  // as axis_value() spells it
  std::string measure = "speedup";
  std::string claim;  // instead: "error(ID)" is that claim's absolute error, in percent
};

// A number in its one spelling, and any other text trimmed.
std::string axis_value(std::string_view written);

// Nothing for a point that was not run.
using Lookup = std::function<std::optional<Interval>(const MeasureName&)>;

// Numbers, references, + - * /, brackets, min(...) and max(...). Nothing if a point is missing.
// Throws InputError.
std::optional<Interval> evaluate(std::string_view expression, const Lookup& lookup);

// The reference, if the expression is nothing else.
std::optional<MeasureName> sole_reference(std::string_view expression);

// Replaces each expression in braces by its value.
std::string fill_in(std::string_view text, const Lookup& lookup);

}  // namespace oldiron::study
