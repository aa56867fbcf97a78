#include <fmt/format.h>
#include <sched.h>

#include <algorithm>
#include <charconv>
#include <cstdlib>

#include "base/files.hpp"
#include "base/quantity.hpp"
#include "base/text.hpp"
#include "include/oldiron/error.hpp"
#include "tools/cli/commands.hpp"

namespace oldiron::cli {
namespace {

template <class Integer>
Integer whole_number(std::string_view option, std::string_view text, Integer least) {
  Integer value = 0;
  const auto [end, error] = std::from_chars(text.begin(), text.end(), value);
  if (error != std::errc{} || end != text.end() || value < least) {
    throw InputError(fmt::format("{} cannot be {}: it takes a whole number from {}", option,
                                 quote(text), least));
  }
  return value;
}

unsigned processor_count(std::string_view text) {
  if (text.size() < 2 || (!text.ends_with('K') && !text.ends_with('k')))
    return whole_number("--procs", text, 1U);
  return 1024U * whole_number<std::uint16_t>("--procs", text.substr(0, text.size() - 1), 1);
}

unsigned usable_cores() {
  cpu_set_t usable;
  return ::sched_getaffinity(0, sizeof usable, &usable) == 0
             ? static_cast<unsigned>(CPU_COUNT(&usable))
             : 1;
}

}  // namespace

unsigned Options::procs(const Machine& machine) const {
  return procs_text ? processor_count(*procs_text) : default_processors(machine);
}

std::vector<unsigned> Options::procs_list() const {
  std::vector<unsigned> counts(procs_texts.size());
  std::ranges::transform(procs_texts, counts.begin(), processor_count);
  return counts;
}

std::uint64_t Options::seed() const {
  return whole_number<std::uint64_t>("--seed", seed_text.value_or("1"), 0);
}

unsigned Options::jobs() const {
  return jobs_text ? whole_number("--jobs", *jobs_text, 1U) : usable_cores();
}

void Options::choose_threads(bool is_lone_run) const {
  // One thread keeps the order of all events, so more than a few have nothing to do.
  constexpr unsigned most_by_default = 4;
  if (!threads_text && !is_lone_run) return;
  const unsigned threads = threads_text ? whole_number("--threads", *threads_text, 1U)
                                        : std::min(usable_cores(), most_by_default);
  ::setenv("OLDIRON_THREADS", std::to_string(threads).c_str(), threads_text ? 1 : 0);
}

std::optional<double> Options::max_seconds() const {
  if (!max_time_text) return std::nullopt;
  std::optional<double> seconds = parse_number(*max_time_text);
  if (!seconds) seconds = parse_quantity(*max_time_text, "s");
  if (!seconds || *seconds <= 0) {
    throw InputError(
        fmt::format("--max-time cannot be {}: it takes an emulated time, such as 10s or 500ms",
                    quote(*max_time_text)));
  }
  return seconds;
}

void Options::check_json_file() const {
  if (!json.empty() && json != "-") check_writable(json);
}

void Options::write_json(const std::string& text) const {
  if (json == "-") {
    fmt::print("{}", text);
  } else if (!json.empty()) {
    write_file(json, text);
  }
}

void complain(const std::string& message) {
  std::string line = message;
  std::ranges::replace(line, '\n', ' ');
  fmt::print(stderr, "oldiron: {}\n", line);
}

}  // namespace oldiron::cli
