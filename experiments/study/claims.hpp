#pragma once

#include <string>
#include <vector>

#include "experiments/study/study.hpp"

// How a study file states what is scored. Both throw InputError.
namespace oldiron::study {

// One [[claim]].
Claim read_claim(const TomlNode& table);

// A claim for each point of the figure that one of its [[figure.cells]] picks.
std::vector<Claim> read_cells(const std::vector<TomlNode>& tables, const Figure& figure);

// That one point has its published value.
Claim claim_of_cell(const Figure& figure, const Curve& curve, const std::string& x);

}  // namespace oldiron::study
