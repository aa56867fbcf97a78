#include "experiments/study/claims.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/text.hpp"

namespace oldiron::study {
namespace {

// Changes only what the table gives, so that later cells can refine earlier ones.
void read_terms(const TomlNode& table, Claim& claim) {
  const std::vector<std::string> roles{"prediction", "calibration", "erratum", "reference"};
  claim.role = table.text_or("role", claim.role);
  if (std::ranges::find(roles, claim.role) == roles.end()) {
    table.at("role").fail(unknown_name("role", claim.role, roles));
  }
  if (const std::optional<double> tolerance = table.number_at("tolerance")) {
    if (table.find("factor") != nullptr) table.fail("give 'tolerance' or 'factor', not both");
    claim.tolerance_percent = *tolerance;
    claim.factor.reset();
  }
  if (const TomlNode* factor = table.find("factor")) {
    claim.factor = factor->number();
    if (claim.factor <= 1) factor->fail("'factor' must be above 1");
  }
  claim.cause = table.text_or("cause", claim.cause);
}

// A table without the list picks all.
bool picks(const TomlNode& table, std::string_view list, const std::string& name) {
  return table.find(list) == nullptr ||
         std::ranges::any_of(table.list(list),
                             [&](const TomlNode& item) { return axis_value(item.text()) == name; });
}

void check_picks(const TomlNode& table, const Figure& figure) {
  table.allow_only({"curves", "values", "role", "tolerance", "factor", "cause"});
  const auto check = [&](const char* list, const char* what,
                         const std::vector<std::string>& known) {
    for (const TomlNode& item : table.list(list)) {
      if (std::ranges::find(known, axis_value(item.text())) == known.end()) {
        item.fail(unknown_name(what, item.text(), known));
      }
    }
  };
  std::vector<std::string> curves(figure.curves.size());
  std::ranges::transform(figure.curves, curves.begin(), &Curve::id);
  check("curves", "curve", curves);
  check("values", "value", figure.values());
}

}  // namespace

Claim read_claim(const TomlNode& table) {
  table.allow_only({"id", "text", "role", "emulated", "measure", "tolerance", "factor", "above",
                    "below", "cause"});
  Claim claim{.id = checked_name(table.at("id"), "_-"),
              .text = table.at("text").text(),
              .place = table.at("emulated").place,
              .emulated = table.at("emulated").text(),
              .measure = table.text_or("measure"),
              .above = table.number_at("above"),
              .below = table.number_at("below")};
  read_terms(table, claim);
  return claim;
}

Claim claim_of_cell(const Figure& figure, const Curve& curve, const std::string& x) {
  return {.id = fmt::format("{}-{}-{}", figure.id, curve.id, x),
          .text = fmt::format("{}: {}, {}", figure.title, curve.label, x),
          .emulated = fmt::format("{}.{}[{}].{}", figure.id, curve.id, x, figure.measure),
          .measure = figure.measure_label,
          .cell = MeasureName{figure.id, curve.id, x, figure.measure}};
}

std::vector<Claim> read_cells(const std::vector<TomlNode>& tables, const Figure& figure) {
  if (tables.empty()) return {};
  for (const TomlNode& table : tables) check_picks(table, figure);
  std::vector<Claim> claims;
  for (const Curve& curve : figure.curves) {
    for (const std::string& x : curve.runs.values) {
      Claim claim = claim_of_cell(figure, curve, x);
      for (const TomlNode& table : tables) {
        if (!picks(table, "curves", curve.id) || !picks(table, "values", x)) continue;
        read_terms(table, claim);
        if (claim.place.empty() || table.find("cause") != nullptr) claim.place = table.place;
      }
      if (claim.place.empty()) continue;
      claim.cause = replace_all(replace_all(claim.cause, "$curve", curve.id), "$x", x);
      claims.push_back(std::move(claim));
    }
  }
  return claims;
}

}  // namespace oldiron::study
