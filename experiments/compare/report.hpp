#pragma once

#include <filesystem>
#include <string>

#include "experiments/compare/comparison.hpp"

namespace oldiron::compare {

// Writes index.html, the CSV files and each machine's plots. Returns a summary for the terminal.
std::string write(const Comparison& comparison, const std::filesystem::path& folder);

}  // namespace oldiron::compare
