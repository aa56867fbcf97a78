#include "experiments/study/published.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/csv.hpp"
#include "base/input_file.hpp"
#include "base/text.hpp"
#include "experiments/study/claims.hpp"
#include "include/oldiron/error.hpp"

namespace oldiron::study {
namespace {

using Row = CsvTable::Row;

std::vector<Row> rows_of(const Study& study) {
  if (study.published.empty()) return {};
  return CsvTable(read_input(study.published), study.published.lexically_normal().string(),
                  "value,claim")
      .rows();
}

std::string cell_of(const Row& row, const std::string& column) {
  return row.cells.contains(column) ? row.text(column) : "";
}

// With a decimal comma read as the rest of the file would be.
std::string value_in(const Row& row, const std::string& column) {
  const std::string& text = row.text(column);
  return parse_number(replace_all(text, ",", ".")) ? fmt::format("{}", row.number(column)) : text;
}

template <class Item, class Fits>
const Item& the_one(const std::vector<Item>& items, const Row& row, const std::string& column,
                    Fits fits) {
  const std::string id = lower_case(cell_of(row, column));
  std::vector<const Item*> found;
  std::vector<std::string> ids;
  for (const Item& item : items) {
    ids.push_back(item.id);
    if ((id.empty() || id == lower_case(item.id)) && fits(item)) found.push_back(&item);
  }
  if (found.size() == 1) return *found.front();
  throw InputError(fmt::format(
      "{}: the row fits {} {}: check its axes' columns, or name one of {} in the column '{}'",
      row.place, found.empty() ? "no" : "more than one", column, fmt::join(ids, ", "), column));
}

Claim claim_of_point(const Study& study, const Row& row) {
  const Figure& figure = the_one(study.figures, row, "figure", [&](const Figure& candidate) {
    return row.cells.contains("x") || !cell_of(row, candidate.axis).empty();
  });
  const Curve& curve = the_one(figure.curves, row, "curve", [&](const Curve& candidate) {
    return std::ranges::all_of(candidate.coordinates, [&](const auto& coordinate) {
      return cell_of(row, coordinate.first).empty() ||
             lower_case(value_in(row, coordinate.first)) == lower_case(coordinate.second);
    });
  });
  std::string x = value_in(row, row.cells.contains("x") ? "x" : figure.axis);
  const std::vector<std::string>& values = curve.runs.values;
  if (const auto known = std::ranges::find(values, lower_case(x), lower_case);
      known != values.end()) {
    x = *known;
  } else if (!parse_number(x) || figure.has_text_axis()) {
    throw InputError(row.place + ": " + unknown_name("value of " + figure.axis, x, values));
  }
  Claim claim = claim_of_cell(figure, curve, x);
  claim.place = row.place;
  if (!cell_of(row, "tolerance").empty()) claim.tolerance_percent = row.number("tolerance");
  return claim;
}

}  // namespace

void add_claims_of_points(Study& study) {
  for (const Row& row : rows_of(study)) {
    if (!cell_of(row, "claim").empty()) continue;
    Claim claim = claim_of_point(study, row);
    for (Figure& figure : study.figures)
      figure.has_cells |= claim.cell && figure.id == claim.cell->figure;
    if (std::ranges::find(study.claims, claim.id, &Claim::id) == study.claims.end()) {
      study.claims.push_back(std::move(claim));
    }
  }
}

std::map<std::string, Score> read_published(const Study& study) {
  std::map<std::string, Score> published;
  std::vector<std::string> ids;
  ids.reserve(study.claims.size());
  for (const Claim& claim : study.claims) ids.push_back(lower_case(claim.id));
  for (const Row& row : rows_of(study)) {
    const std::string named = cell_of(row, "claim");
    const std::string id = lower_case(named.empty() ? claim_of_point(study, row).id : named);
    if (std::ranges::find(ids, id) == ids.end()) {
      throw InputError(row.place + ": " + unknown_name("claim", id, ids));
    }
    const Score score{.published = row.number("value"), .published_in = cell_of(row, "where")};
    if (!published.emplace(id, score).second) {
      throw InputError(fmt::format("{}: the claim {} has a value already", row.place, quote(id)));
    }
  }
  return published;
}

}  // namespace oldiron::study
