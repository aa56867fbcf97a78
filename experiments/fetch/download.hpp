#pragma once

#include <cstddef>
#include <functional>

#include "experiments/fetch/data_set.hpp"

namespace oldiron::fetch {

// Downloads the files that the set's folder lacks or has wrong, and returns their number. A file
// is stored whole and with the right sum, or not at all. Throws InputError at the first failure.
std::size_t download(const DataSet& set, const std::function<void(const DataSet::File&)>& stored);

}  // namespace oldiron::fetch
