#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "experiments/study/results.hpp"

namespace oldiron::report {

// Throws InputError now, rather than after the runs, if there is no gnuplot.
void check_gnuplot();

// Writes index.html, scorecard.csv and a folder for each study. Returns a summary for the terminal.
std::string write(const std::vector<study::Results>& outcomes, const std::filesystem::path& folder);
// The same, leaving whole what other sweeps have put in the folder.
std::string write_sweep(const study::Results& outcome, const std::filesystem::path& folder);

}  // namespace oldiron::report
