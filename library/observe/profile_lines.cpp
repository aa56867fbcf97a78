// The part of a profile that names the most fought-over lines of memory.

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <cstring>
#include <set>

#include "library/observe/profile_report.hpp"

namespace oldiron::observing {
namespace {

constexpr std::size_t lines_shown = 8;
constexpr std::size_t words_shown = 16;
constexpr unsigned processors_in_mask = 64;

// "0-3,7"
std::string processor_list(std::uint64_t mask) {
  std::vector<std::string> runs;
  while (mask != 0) {
    const int first = std::countr_zero(mask);
    const int last = first + std::countr_one(mask >> first) - 1;
    runs.push_back(first == last ? std::to_string(first) : fmt::format("{}-{}", first, last));
    mask &= ~std::uint64_t{1} << last;
  }
  return fmt::to_string(fmt::join(runs, ","));
}

std::string users(const Line::Word& word) {
  std::vector<std::string> parts;
  if (word.writers != 0) parts.push_back("written by " + processor_list(word.writers));
  if (word.readers != 0) parts.push_back("read by " + processor_list(word.readers));
  return fmt::to_string(fmt::join(parts, "; "));
}

std::string heap_name(Address address, const HeapBlock& block, Places& places,
                      const os::AddressSpace& memory) {
  for (const Address pointer : places.symbols().global_pointers()) {
    Address target = 0;
    if (!memory.allows(pointer, sizeof target, os::readable)) continue;
    std::memcpy(&target, memory.host() + pointer, sizeof target);
    if (target >= block.start && target <= address) {
      return places.symbols().pointee_of(pointer, address - target);
    }
  }
  auto caller = std::ranges::find_if(block.callers,
                                     [&](Address call) { return places.of(call).is_authors(); });
  if (caller == block.callers.end()) {
    caller = std::ranges::find_if(block.callers.begin(), block.callers.end() - 1,
                                  [&](Address call) { return !places.of(call).file.empty(); });
  }
  return fmt::format("byte {} of {} allocated in {}", address - block.start, block.bytes,
                     places.of(*caller).text());
}

std::string name_of(Address address, const Line::Word& word, Places& places,
                    const os::AddressSpace& memory) {
  if (word.block) return heap_name(address, *word.block, places, memory);
  if (word.frame_of) return "a local variable of " + places.of(*word.frame_of).function;
  const std::string variable = places.symbols().variable_at(address);
  return variable.empty() ? fmt::format("{:#x}", address) : variable;
}

bool is_fought_over(const Line& line, bool has_caches) {
  std::uint64_t all = 0;
  std::uint64_t writers = 0;
  for (const auto& [address, word] : line.words) {
    all |= word.readers | word.writers;
    writers |= word.writers;
  }
  // A line that is only read stays in every cache; without caches it is fetched each time.
  return std::popcount(all) > 1 && line.costs.stall > 0 && (writers != 0 || !has_caches);
}

std::string verdict(const Line& line) {
  if (line.costs.false_sharing > line.costs.true_sharing) return "false sharing";
  return line.costs.true_sharing > 0 ? "true sharing" : "shared";
}

std::string word_rows(const Line& line, Places& places, const os::AddressSpace& memory,
                      bool with_users) {
  std::vector<std::pair<std::string, std::string>> rows;
  std::size_t width = 0;
  for (const auto& [address, word] : line.words) {
    std::pair row{printable(name_of(address, word, places, memory)), with_users ? users(word) : ""};
    width = std::max(width, row.first.size());
    if (rows.empty() || rows.back() != row) rows.push_back(std::move(row));
  }
  std::string text;
  for (std::size_t row = 0; row < std::min(rows.size(), words_shown); ++row) {
    text += fmt::format("    {:<{}}  {}\n", rows[row].first, width, rows[row].second);
  }
  if (rows.size() > words_shown)
    text += fmt::format("    and {} more\n", rows.size() - words_shown);
  return text;
}

}  // namespace

std::string fought_over_lines(const Profile& profile, Places& places,
                              const os::AddressSpace& memory, const Record& record) {
  if (profile.lines.empty() || record.procs == 1) return "";
  const bool has_caches = record.settings.contains("cache.protocol");
  std::vector<std::pair<Picoseconds, Address>> ranked;
  for (const auto& [address, line] : profile.lines) {
    if (is_fought_over(line, has_caches)) ranked.emplace_back(line.costs.stall, address);
  }
  if (ranked.empty()) return "\nNo line was fought over.\n";
  std::ranges::sort(ranked, std::greater{});
  ranked.resize(std::min(ranked.size(), lines_shown));
  std::string text = has_caches ? "\nThe most fought-over cache lines\n"
                                : "\nThe shared data that stalled processors most\n";
  bool any_false = false;
  for (const auto& [stall, address] : ranked) {
    const Line& line = profile.lines.at(address);
    text += fmt::format("\n  {:#010x}  {}: {:.1f} us stalled, ", address, verdict(line),
                        static_cast<double>(stall) / microsecond);
    text += has_caches ? fmt::format("{} misses ({} false, {} true), {} writes to a shared copy\n",
                                     line.costs.misses, line.costs.false_sharing,
                                     line.costs.true_sharing, line.claims)
                       : fmt::format("{} accesses\n", line.costs.misses);
    text += word_rows(line, places, memory, record.procs <= processors_in_mask);
    any_false |= line.costs.false_sharing > line.costs.true_sharing;
  }
  if (any_false) {
    text +=
        "\nIn false sharing, processors take a line from one another for different words of it.\n"
        "Give each one's data a line of its own.\n";
  }
  return text;
}

}  // namespace oldiron::observing
