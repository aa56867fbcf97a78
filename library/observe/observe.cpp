#include "include/oldiron/observe.hpp"

#include <fmt/format.h>

#include <set>

#include "base/files.hpp"
#include "include/oldiron/error.hpp"
#include "library/observe/instruments.hpp"

namespace oldiron {
namespace {

void check_files(const Observation& observation) {
  std::vector<std::filesystem::path> files = observation.trace_files;
  files.insert(files.end(), {observation.callgrind_file, observation.references_file,
                             observation.messages_file, observation.view_file});
  if (observation.profile_file != "-") files.push_back(observation.profile_file);
  std::set<std::filesystem::path> seen;
  for (const std::filesystem::path& file : files) {
    if (file.empty()) continue;
    check_writable(file);
    if (!seen.insert(absolute(file).lexically_normal()).second) {
      throw InputError(fmt::format("{}: two outputs cannot share this file", file.string()));
    }
  }
}

}  // namespace

void observe(RunRequest& request, const Observation& observation) {
  check_files(observation);
  for (const auto make : {observing::progress_instrument, observing::instruction_instrument,
                          observing::timeline_instrument}) {
    if (auto instrument = make(observation, request)) request.instruments.push_back(instrument);
  }
}

}  // namespace oldiron
