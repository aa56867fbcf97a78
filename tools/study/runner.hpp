#pragma once

#include <functional>

#include "tools/study/outcome.hpp"

namespace oldiron::study {

// What becomes of a parallel run that throws InputError: the error ends them all, or the run's
// record gets the ending "refused".
enum class Refusals : std::uint8_t { end_all, are_recorded };

// Runs that several points share, such as their sequential references, are made once.
void run_points(Outcome& outcome, unsigned jobs,
                const std::function<void(std::size_t done, std::size_t all)>& progress,
                Refusals refusals = Refusals::end_all);

}  // namespace oldiron::study
