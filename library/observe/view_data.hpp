#pragma once

#include <string>

#include "include/oldiron/run.hpp"
#include "library/observe/recording.hpp"

namespace oldiron::observing {

// What the viewer's scripts read, as JSON in which nothing can end a script element.
std::string view_data(const Recording& recording, const RunRequest& request, const Record& record);

}  // namespace oldiron::observing
