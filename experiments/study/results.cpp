#include "experiments/study/results.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/text.hpp"
#include "experiments/study/confidence.hpp"
#include "experiments/study/measures.hpp"
#include "include/oldiron/error.hpp"
#include "library/rerun/perform.hpp"
#include "platforms/parts.hpp"

namespace oldiron::study {
namespace {

template <class Item>
const Item& find_by_id(const std::vector<Item>& items, std::string_view what,
                       const std::string& id) {
  std::vector<std::string> ids;
  for (const Item& item : items) {
    if (item.id == id) return item;
    ids.push_back(item.id);
  }
  throw InputError(unknown_name(what, id, ids));
}

// The range of the speedups, in percent of the largest.
std::optional<Interval> seed_spread(const std::vector<Record>& records) {
  if (records.size() < 2 || std::ranges::any_of(records, &Record::cut_off)) return std::nullopt;
  const auto speedup = [](const Record& record) {
    return measure_of(record, "speedup").value_or(0);
  };
  const auto [least, most] = std::ranges::minmax_element(records, {}, speedup);
  return Interval::exactly(100 * (1 - speedup(*least) / speedup(*most)));
}

}  // namespace

std::string Point::name() const { return fmt::format("{}.{}[{}]", figure, curve, x); }

Simulation Point::reference() const {
  Simulation alone = program ? simulation : simulation.reference();
  if (!program) return alone;
  alone.procs = alone.machine.least_processors;
  forget_shape(alone.machine);
  return alone;
}

std::string Point::failure() const {
  for (const Record& record : records) {
    if ((record.simulation && record.simulation->verified) || record.cut_off()) continue;
    return fmt::format("seed {}: {}", record.seed, runs::failure_of(record));
  }
  return "";
}

std::optional<double> Point::measure_in(const Record& record, const std::string& measure) const {
  const auto expression = derived.find(measure);
  if (expression == derived.end()) return measure_of(record, measure);
  if (record.cut_off()) return std::nullopt;
  const std::optional<Interval> value =
      evaluate(expression->second, [&](const MeasureName& part) -> std::optional<Interval> {
        const std::optional<double> number = measure_of(record, part.measure);
        return number ? std::optional(Interval::exactly(*number)) : std::nullopt;
      });
  return value && value->exact() ? std::optional(value->low) : std::nullopt;
}

std::optional<Interval> Point::mean(const std::string& measure) const {
  if (records.empty() || !failure().empty()) return std::nullopt;
  if (measure == "seed_spread") return seed_spread(records);
  Interval sum;
  for (const Record& record : records) {
    const std::optional<double> value = measure_in(record, measure);
    if (!value) return std::nullopt;
    sum = sum + Interval{measure == "speedup" && record.cut_off() ? 0 : *value, *value};
  }
  const auto count = static_cast<double>(records.size());
  return Interval{sum.low / count, sum.high / count};
}

std::optional<Interval> Point::confidence(const std::string& measure) const {
  if (!mean(measure) || std::ranges::any_of(records, &Record::cut_off)) return std::nullopt;
  std::vector<double> samples;
  for (const Record& record : records) {
    if (const std::optional<double> value = measure_in(record, measure)) samples.push_back(*value);
  }
  return confidence_interval(samples);
}

std::vector<std::string> Results::stand_ins(const Figure* figure) const {
  std::vector<std::string> names;
  for (const Point& point : points) {
    if (point.stand_in.empty() || (figure != nullptr && point.figure != figure->id)) continue;
    if (std::ranges::find(names, point.stand_in) == names.end()) names.push_back(point.stand_in);
  }
  return names;
}

std::vector<std::string> Results::values_of(const Figure& figure) const {
  std::vector<std::string> candidates = figure.values();
  std::ranges::copy(stand_ins(&figure), std::back_inserter(candidates));
  std::set<std::string> left;
  for (const Point& point : points) {
    if (point.figure == figure.id) left.insert(point.x);
  }
  std::vector<std::string> values;
  for (const std::string& x : candidates) {
    if (left.erase(x) > 0) values.push_back(x);
  }
  return values;
}

std::vector<const Point*> Results::points_of(const Figure& figure, const Curve& curve) const {
  std::vector<const Point*> found;
  for (const Point& point : points) {
    if (point.figure == figure.id && point.curve == curve.id) found.push_back(&point);
  }
  return found;
}

std::optional<Interval> Results::value_at(const MeasureName& reference) const {
  const auto found = std::ranges::find_if(points, [&](const Point& point) {
    return point.x == reference.x && point.curve == reference.curve &&
           point.figure == reference.figure;
  });
  return found == points.end() ? std::nullopt : found->mean(reference.measure);
}

std::optional<Interval> Results::look_up(const MeasureName& reference) const {
  if (reference.figure.empty()) {
    throw InputError(
        fmt::format("{} is no point: write FIGURE.CURVE[X]", quote(reference.measure)));
  }
  const Figure& figure = find_by_id(study.figures, "figure", reference.figure);
  const Curve& curve = find_by_id(figure.curves, "curve", reference.curve);
  for (const Point* point : points_of(figure, curve)) {
    if (point->x == reference.x) return point->mean(reference.measure);
  }
  if (std::ranges::find(curve.runs.values, reference.x) == curve.runs.values.end()) {
    throw InputError(
        fmt::format("the curve {}.{} has no point at {}", figure.id, curve.id, reference.x));
  }
  return std::nullopt;
}

}  // namespace oldiron::study
