#include <fmt/format.h>

#include <algorithm>

#include "library/observe/profile_report.hpp"

namespace oldiron::observing {
namespace {

constexpr std::size_t rows_shown = 15;

using CostsByName = std::map<std::string, Costs>;

std::string table(std::string_view subject, const CostsByName& costs_by_name, const Costs& total) {
  std::vector<std::pair<std::string, Costs>> rows(costs_by_name.begin(), costs_by_name.end());
  std::ranges::sort(rows, [](const auto& left, const auto& right) {
    return std::tie(right.second.time, left.first) < std::tie(left.second.time, right.first);
  });
  if (rows.size() > rows_shown + 1) {
    std::pair<std::string, Costs> rest{fmt::format("({} others)", rows.size() - rows_shown), {}};
    for (std::size_t row = rows_shown; row < rows.size(); ++row) rest.second += rows[row].second;
    rows.resize(rows_shown);
    rows.push_back(rest);
  }
  rows.emplace_back("(all)", total);
  const auto microseconds = [](Picoseconds time) {
    return static_cast<double>(time) / microsecond;
  };
  std::string text =
      fmt::format("\n{:>6} {:>12} {:>12} {:>12} {:>11} {:>9} {:>9}  {}\n", "time", "us", "clocks",
                  "instructions", "stalled us", "misses", "false sh.", subject);
  for (const auto& [name, costs] : rows) {
    text +=
        fmt::format("{:>5.1f}% {:>12.1f} {:>12} {:>12} {:>11.1f} {:>9} {:>9}  {}\n",
                    100 * to_seconds(costs.time) / to_seconds(std::max<Picoseconds>(total.time, 1)),
                    microseconds(costs.time), costs.clocks, costs.instructions,
                    microseconds(costs.stall), costs.misses, costs.false_sharing, printable(name));
  }
  return text;
}

}  // namespace

std::string printable(std::string name) {
  std::ranges::replace_if(
      name, [](unsigned char letter) { return letter < ' ' || letter == 0x7f; }, '?');
  return name;
}

const os::Frame& Places::of(Address address) {
  const auto [entry, is_new] = known_.try_emplace(address);
  if (is_new) {
    const std::vector<os::Frame> frames = symbols_.frames_at(address);
    auto chosen = std::ranges::find_if(frames, &os::Frame::is_authors);
    if (chosen == frames.end()) {
      chosen = std::ranges::find_if(frames.begin(), frames.end() - 1, [](const os::Frame& frame) {
        return frame.file.starts_with("/oldiron/");
      });
    }
    entry->second = {frames.back().function, chosen->file, chosen->line};
  }
  return entry->second;
}

std::string profile_text(const Profile& profile, Places& places, const os::AddressSpace& memory,
                         const Record& record) {
  CostsByName functions;
  CostsByName lines;
  Costs total;
  for (const auto& [address, costs] : profile.instructions) {
    const os::Frame& place = places.of(address);
    functions[place.function] += costs;
    lines[place.text()] += costs;
    total += costs;
  }
  return fmt::format("Profile of {}, summed over the processors of {}\n",
                     profile.of_timed_region ? "the timed region" : "the whole run",
                     printable(record.machine)) +
         table("function", functions, total) + table("source line", lines, total) +
         fought_over_lines(profile, places, memory, record);
}

}  // namespace oldiron::observing
