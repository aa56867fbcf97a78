#include "experiments/study/scorecard.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "base/text.hpp"
#include "experiments/study/at_place.hpp"
#include "experiments/study/published.hpp"
#include "include/oldiron/error.hpp"

namespace oldiron::study {
namespace {

std::optional<Interval> error_of(const std::string& claim, const std::vector<Score>& earlier) {
  const auto found =
      std::ranges::find_if(earlier, [&](const Score& score) { return score.claim->id == claim; });
  if (found == earlier.end() || !found->published) {
    throw InputError(fmt::format("no earlier claim {} has a published value", quote(claim)));
  }
  if (!found->error_percent) return std::nullopt;
  return Interval::exactly(std::abs(*found->error_percent));
}

// A bound counts only if everything within it would.
void judge(Score& score, Interval emulated) {
  const Claim& claim = *score.claim;
  bool holds = (!claim.above || emulated.low > *claim.above) &&
               (!claim.below || emulated.high < *claim.below);
  if (const std::optional<double> published = score.published) {
    const double allowed = std::abs(*published) * claim.tolerance_percent / 100;
    Interval range{*published - allowed, *published + allowed};
    if (claim.factor) {
      range = Interval::exactly(*published) * Interval{1 / *claim.factor, *claim.factor};
    }
    holds &= emulated.low >= range.low && emulated.high <= range.high;
    if (emulated.exact() && *published != 0) {
      score.error_percent = 100 * (emulated.low / *published - 1);
    }
  }
  if (claim.role == "prediction") score.holds = holds;
}

}  // namespace

std::vector<Score> score(const Results& outcome) {
  std::map<std::string, Score> published = read_published(outcome.study);
  std::vector<Score> scores;
  const Lookup lookup = [&](const MeasureName& reference) {
    return reference.claim.empty() ? outcome.look_up(reference) : error_of(reference.claim, scores);
  };
  for (const Claim& claim : outcome.study.claims) {
    Score& score = scores.emplace_back(published[lower_case(claim.id)]);
    score.claim = &claim;
    at_place(claim.place, [&] {
      if (!score.published && claim.cell) {
        throw InputError(fmt::format("the cell {} has no published value", quote(claim.id)));
      }
      if (!score.published && claim.role == "reference") {
        throw InputError(fmt::format("the reference {} has no published value", quote(claim.id)));
      }
      if (!score.published && !claim.above && !claim.below) {
        throw InputError("the claim has no published value, and neither 'above' nor 'below'");
      }
      score.emulated =
          claim.cell ? outcome.value_at(*claim.cell) : evaluate(claim.emulated, lookup);
    });
    // A difference from another machine's figure is no error.
    if (score.emulated && claim.role != "reference") judge(score, *score.emulated);
  }
  // Last, so that a cause may cite the error of any claim.
  for (Score& score : scores) {
    at_place(score.claim->place, [&] { score.cause = fill_in(score.claim->cause, lookup); });
  }
  if (outcome.on_stand_ins()) scores.clear();
  return scores;
}

}  // namespace oldiron::study
