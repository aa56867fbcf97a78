#include "tools/study/outcome.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "include/oldiron/error.hpp"
#include "platforms/core/text.hpp"
#include "tools/report/measures.hpp"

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

std::string Point::failure() const {
  for (const Record& record : records) {
    if ((record.simulation && record.simulation->verified) || record.cut_off()) continue;
    return fmt::format("seed {}: {}", record.seed,
                       record.diagnosis.empty() ? "the events differ from the sequential engine's"
                                                : record.diagnosis);
  }
  return "";
}

std::optional<Interval> Point::mean(const std::string& measure) const {
  if (records.empty() || !failure().empty()) return std::nullopt;
  if (measure == "seed_spread") return seed_spread(records);
  Interval sum;
  for (const Record& record : records) {
    const std::optional<double> value = measure_of(record, measure);
    if (!value) return std::nullopt;
    sum = sum + Interval{measure == "speedup" && record.cut_off() ? 0 : *value, *value};
  }
  const auto count = static_cast<double>(records.size());
  return Interval{sum.low / count, sum.high / count};
}

std::vector<const Point*> Outcome::points_of(const Figure& figure, const Curve& curve) const {
  std::vector<const Point*> found;
  for (const Point& point : points) {
    if (point.figure == figure.id && point.curve == curve.id) found.push_back(&point);
  }
  return found;
}

std::optional<Interval> Outcome::look_up(const Reference& reference) const {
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
