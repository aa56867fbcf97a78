#include <fmt/format.h>

#include "experiments/fetch/download.hpp"
#include "tools/cli/commands.hpp"

namespace oldiron::cli {

int fetch_data(const Options& options) {
  fetch::DataSet set = fetch::load_data_set(options.subject);
  if (options.mirror) set.address = *options.mirror;
  const std::size_t downloaded = fetch::download(set, [&](const fetch::DataSet::File& file) {
    if (!options.quiet) fmt::print(stderr, "downloaded {}\n", file.name);
  });
  if (options.quiet) return 0;
  fmt::print("{} is in {}: {} downloaded, {} already right.\n", set.name, set.folder().string(),
             downloaded, set.files.size() - downloaded);
  if (!set.licence.empty()) fmt::print("Its licence is {}.\n", set.licence);
  return 0;
}

}  // namespace oldiron::cli
