#pragma once

#include <optional>
#include <set>
#include <string>
#include <vector>

#include "include/oldiron/simulate.hpp"
#include "tools/study/expression.hpp"
#include "tools/study/study.hpp"

namespace oldiron::study {

// What the command line changes about a study.
struct Choices {
  bool quick = false;
  std::optional<std::string> machine;
  std::vector<std::string> assignments;
  std::optional<std::uint64_t> seed;
};

struct Point {
  std::string figure;
  std::string curve;
  double x = 0;
  Simulation simulation;
  double cutoff = 0;
  std::vector<Record> records;  // one for each seed

  std::string name() const;
  // Empty unless a run failed or disagreed with the sequential engine.
  std::string failure() const;
  // The mean over the seeds. Nothing if a run failed, or has no such measure.
  std::optional<Interval> mean(const std::string& measure) const;
};

// A study's points, and once they have run, their records.
struct Outcome {
  Study study;
  Choices choices;
  std::vector<std::uint64_t> seeds;
  std::vector<Point> points;
  std::set<std::string> choices_used;  // the machine and the assignments that applied to any

  std::vector<const Point*> points_of(const Figure& figure, const Curve& curve) const;
  // Throws InputError for a point that the study does not have even in full.
  std::optional<Interval> look_up(const Reference& reference) const;
};

}  // namespace oldiron::study
