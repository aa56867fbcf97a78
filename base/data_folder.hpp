#pragma once

#include <filesystem>

namespace oldiron {

// Where outside data sets lie, each in a folder of its name: OLDIRON_DATA, else the user's own
// folder for data. It need not exist.
std::filesystem::path data_folder();

}  // namespace oldiron
