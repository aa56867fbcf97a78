#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "platforms/core/toml_file.hpp"

namespace oldiron::study {

// What a curve takes from its figure, and a figure from its study, unless it says otherwise.
struct Runs {
  std::string machine;
  std::string engine;
  unsigned procs = 1;
  std::vector<TomlNode> settings;  // later ones win
  std::vector<double> values;      // along the figure's axis
  std::vector<double> quick;       // those of them that --quick takes
  double cutoff = 0;               // a run is stopped once its speedup must be below this
};

struct Curve {
  std::string id;
  std::string label;
  std::string place;
  Runs runs;
  unsigned colour = 0;
  unsigned dashes = 0;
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
  std::vector<Curve> curves;
};

struct Claim {
  std::string id;
  std::string text;
  std::string role;  // prediction, calibration or erratum
  std::string place;
  std::string emulated;  // an expression
  std::string measure;   // the same in words
  // A claim with a published number holds within the tolerance; any other, within the limits.
  double tolerance_percent = 0;
  std::optional<double> above;
  std::optional<double> below;
  std::string cause;  // of a miss; expressions in braces are filled in
};

struct Study {
  std::string name;
  std::string title;
  std::string summary;
  std::string paper;
  std::vector<std::string> notes;
  std::string machine;
  std::string workload;
  std::vector<std::uint64_t> seeds;
  std::filesystem::path published;  // may be empty
  std::vector<Figure> figures;
  std::vector<Claim> claims;
};

std::vector<std::string> study_names();
// Throws InputError.
Study load_study(const std::string& name_or_file);

}  // namespace oldiron::study
