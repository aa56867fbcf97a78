#include <fmt/format.h>

#include "library/replay/replay.hpp"
#include "platforms/cache/coherent_cache.hpp"
#include "platforms/kernel/time.hpp"

namespace oldiron::replay {
namespace {

// More would not fit a terminal, and the record has them all.
constexpr unsigned most_columns = 8;

std::string row(std::string_view title, const std::vector<std::string>& cells) {
  return fmt::format("{:<20} {:>10}\n", title, fmt::join(cells, " "));
}

}  // namespace

std::string summary(const Record& record) {
  const auto setting = [&](const char* key) {
    return std::get<std::string>(record.settings.at(key));
  };
  std::string text =
      fmt::format("{}: {} x {}, {}-way, lines of {}, {}, {}\n", record.machine, record.procs,
                  setting("cache.size"), std::get<std::int64_t>(record.settings.at("cache.ways")),
                  setting("cache.line"), setting("cache.replacement"), setting("cache.protocol"));
  const unsigned columns = record.procs > 1 && record.procs <= most_columns ? record.procs : 0;
  std::vector<std::string> cells{"all"};
  for (unsigned i = 0; i < columns; ++i) cells.push_back(fmt::format("cache {}", i));
  text += row("", cells);
  std::vector<CounterDescription> counters;
  describe_counters<cache::CacheCounters>(counters, "cache");
  describe_counters<cache::MissCounters>(counters, "cache");
  for (const CounterDescription& counter : counters) {
    if (!record.counters.contains(counter.name)) continue;
    const std::string name = counter.name.substr(counter.name.find('.') + 1);
    cells = {std::to_string(record.counters.at(counter.name))};
    for (unsigned i = 0; i < columns; ++i) {
      cells.push_back(std::to_string(record.counters.at(fmt::format("caches.{}.{}", i, name))));
    }
    text += row(name, cells);
  }
  if (record.seconds > 0) {
    const double busy = to_seconds(record.counters.at("bus.busy_ns") * nanosecond);
    text +=
        fmt::format("{:.6g} s emulated; the bus carried {} bytes and was {:.1f}% busy\n",
                    record.seconds, record.counters.at("bus.bytes"), 100 * busy / record.seconds);
  }
  return text;
}

}  // namespace oldiron::replay
