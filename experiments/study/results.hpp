#pragma once

#include <optional>
#include <set>
#include <string>
#include <vector>

#include "experiments/study/expression.hpp"
#include "experiments/study/study.hpp"
#include "include/oldiron/simulate.hpp"

namespace oldiron::study {

// What the command line changes about a study.
struct Choices {
  bool quick = false;
  std::optional<std::string> machine;
  std::vector<std::string> assignments;
  std::optional<std::uint64_t> seed;
  bool is_sweep = false;  // a user's experiment, rather than a paper's
};

struct Point {
  std::string figure;
  std::string curve;
  std::string x;
  Simulation simulation;
  double cutoff = 0;
  std::string stand_in;  // what it runs on for want of the data, if anything
  DerivedMeasures derived;
  std::vector<Record> records;           // one for each seed, without the counters of single units
  std::vector<std::string> keys;         // of those in the store; empty for a run that left none
  std::optional<runs::Program> program;  // if so, `simulation` has no engine
  bool has_reference = true;

  // What its speedup is over: the sequential engine, or the program on the fewest processors.
  Simulation reference() const;

  std::string name() const;
  // Empty unless a run failed or disagreed with the sequential engine.
  std::string failure() const;
  // A measure of the record's own, or of the study's.
  std::optional<double> measure_in(const Record& record, const std::string& measure) const;
  // The mean over the seeds. Nothing if a run failed, or has no such measure.
  std::optional<Interval> mean(const std::string& measure) const;
  // Of that mean, at 95%. Nothing also for one seed, or if a run was cut off.
  std::optional<Interval> confidence(const std::string& measure) const;
};

// A study's points, and once they have run, their records.
struct Results {
  Study study;
  Choices choices;
  std::vector<std::uint64_t> seeds;
  std::vector<Point> points;
  std::set<std::string> choices_used;  // the machine and the assignments that applied to any
  std::string missing_data;  // what is lacking and how to get it; empty unless on stand-ins

  bool on_stand_ins() const { return !missing_data.empty(); }
  // In the order of the points, each once: of one figure, or of all.
  std::vector<std::string> stand_ins(const Figure* figure = nullptr) const;
  // The values on the figure's axis that have a point, in order.
  std::vector<std::string> values_of(const Figure& figure) const;
  std::vector<const Point*> points_of(const Figure& figure, const Curve& curve) const;
  // Nothing for a point that was not run.
  std::optional<Interval> value_at(const MeasureName& reference) const;
  // Throws InputError for a point that the study does not have even in full.
  std::optional<Interval> look_up(const MeasureName& reference) const;
};

}  // namespace oldiron::study
