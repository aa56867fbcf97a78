#pragma once

#include <string>
#include <vector>

#include "experiments/study/scorecard.hpp"

namespace oldiron::report {

constexpr std::string_view scorecard_header =
    "study,claim,role,published,emulated,error_percent,holds\n";
// A row for each claim whose points were run.
std::string scorecard_rows(const study::Study& study, const std::vector<study::Score>& scores);

std::string table_csv(const Table& table);

// With a header, and a row for each point and seed.
std::string points_csv(const study::Results& outcome);
// A row for each point: the mean of its figure's measure, and that mean's confidence interval.
std::string means_csv(const study::Results& outcome);

}  // namespace oldiron::report
