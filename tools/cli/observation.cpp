// The options that ask for more than a record.

#include <fmt/format.h>
#include <unistd.h>

#include "base/quantity.hpp"
#include "base/text.hpp"
#include "include/oldiron/error.hpp"
#include "tools/cli/commands.hpp"

namespace oldiron::cli {
namespace {

std::optional<double> end_of_range(std::string_view text, const std::string& range) {
  if (trim(text).empty()) return std::nullopt;
  std::optional<double> seconds = parse_number(text);
  if (!seconds) seconds = parse_quantity(text, "s");
  if (!seconds || *seconds < 0) {
    throw InputError(
        fmt::format("--range cannot be {}: it takes emulated times, as in 2ms:5ms, 2ms: or :5ms",
                    quote(range)));
  }
  return seconds;
}

void set_range(Observation& observation, const std::string& range) {
  const std::size_t colon = range.find(':');
  if (colon == std::string::npos) {
    throw InputError(fmt::format("--range needs a colon, as in 2ms:5ms, not {}", quote(range)));
  }
  observation.from_seconds = end_of_range(range.substr(0, colon), range);
  observation.until_seconds = end_of_range(range.substr(colon + 1), range);
  if (observation.until_seconds &&
      *observation.until_seconds <= observation.from_seconds.value_or(0)) {
    throw InputError(fmt::format("--range {} ends before it begins", quote(range)));
  }
}

std::uint64_t size_cap(const std::string& text) {
  constexpr double least = 64 * 1024;
  constexpr double most = 1ULL << 34U;
  const std::optional<double> bytes = parse_quantity(text, "B");
  if (!bytes || *bytes < least || *bytes > most) {
    throw InputError(
        fmt::format("--max-size cannot be {}: it takes a size from 64KiB to 16GiB", quote(text)));
  }
  return static_cast<std::uint64_t>(*bytes);
}

}  // namespace

Observation Options::observation() const {
  Observation observation{.profile_file = profile,
                          .callgrind_file = callgrind,
                          .references_file = references,
                          .messages_file = messages,
                          .trace_files = {trace_files.begin(), trace_files.end()},
                          .view_file = view,
                          .shows_progress = !quiet && !gdb_text && ::isatty(STDERR_FILENO) != 0};
  if ((range_text || max_size_text) && trace_files.empty() && view.empty()) {
    throw InputError("--range and --max-size are for --trace and --view");
  }
  if (range_text) set_range(observation, *range_text);
  if (max_size_text) observation.most_bytes = size_cap(*max_size_text);
  return observation;
}

}  // namespace oldiron::cli
