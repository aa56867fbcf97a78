#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "base/toml_file.hpp"
#include "experiments/fetch/data_set.hpp"
#include "experiments/study/expression.hpp"
#include "library/rerun/order.hpp"

namespace oldiron::study {

// What a curve takes from its figure, and a figure from its study, unless it says otherwise.
struct Runs {
  std::string machine;
  std::string workload;
  std::string engine;
  unsigned procs = 1;
  std::vector<TomlNode> settings;   // the figure's, then the curve's
  std::vector<std::string> values;  // along the figure's axis: numbers in order, or text
  std::vector<std::string> quick;   // those of them that --quick takes
  double cutoff = 0;                // a run is stopped once its speedup must be below this
  std::optional<double> max_seconds;
  runs::Program program;  // in place of a workload and an engine, if it has a file
};

constexpr unsigned distinct_colours = 10;

struct Curve {
  std::string id;
  std::string label;
  std::string place;
  Runs runs;
  unsigned colour = 0;
  unsigned dashes = 0;
  std::map<std::string, std::string> coordinates;  // on the axes that make the curves
};

struct Figure {
  std::string id;
  std::string title;
  std::string caption;
  std::string axis;  // "procs", or a setting
  std::string axis_label;
  bool logarithmic = false;
  std::string measure;  // what is plotted
  std::string measure_label;
  double scale = 1;  // the measure is plotted in units of this
  bool measure_logarithmic = false;
  bool breakdown = true;   // shows where the time went
  bool has_cells = false;  // its points are also a table
  std::vector<Curve> curves;

  // Of all its curves, each once.
  std::vector<std::string> values() const;
  bool has_text_axis() const;
};

struct Claim {
  std::string id;
  std::string text;
  std::string role = "prediction";  // or calibration, erratum or reference
  std::string place;
  std::string emulated;  // an expression
  std::string measure;   // the same in words
  // A claim with a published number holds within the tolerance; any other, within the limits.
  double tolerance_percent = 25;
  std::optional<double> factor;  // instead of the tolerance: either way
  std::optional<double> above;
  std::optional<double> below;
  std::string cause;                // of a miss or an erratum; expressions in braces are filled in
  std::optional<MeasureName> cell;  // if it is one of a figure's table
};

// Settings for the points that match, in whichever figure.
struct Case {
  std::string place;
  std::string engine;  // empty for any
  std::vector<TomlNode> when;
  std::vector<TomlNode> settings;
};

// The outside data that a study needs, and what it runs on without them.
struct Data {
  fetch::DataSet set;
  std::string setting;  // whose values name the set's files
  std::vector<std::string> files;
  std::map<std::string, std::string> stand_ins;  // by the value that each replaces

  // Empty if the files are here; else how to get them.
  std::string advice() const { return fetch::advice_on_missing(set, files); }
};

// Expressions over a record's measures, by name.
using DerivedMeasures = std::map<std::string, std::string>;

struct Study {
  std::string name;
  std::string title;
  std::string summary;
  std::string paper;
  std::vector<std::string> notes;
  std::string machine;
  std::string workload;  // may be empty, if every figure or curve has its own
  std::vector<std::uint64_t> seeds;
  std::filesystem::path published;  // may be empty
  std::optional<Data> data;
  std::vector<TomlNode> settings;  // a case's win over these, and a figure's over a case's
  std::vector<Case> cases;
  std::vector<TomlNode> reference_ignores;  // settings that do not affect the sequential engine
  DerivedMeasures measures;
  std::vector<Figure> figures;
  std::vector<Claim> claims;
  std::filesystem::path folder;  // of its file, where its paths start

  // Of all its curves, each once.
  std::vector<std::string> workloads() const;
};

// Names become file names and parts of expressions. Throws InputError for one that cannot.
std::string checked_name(const TomlNode& node, std::string_view punctuation);

std::vector<std::string> study_names();
// Throws InputError.
Study load_study(const std::string& name_or_file);

}  // namespace oldiron::study
