// A profile in the format that KCachegrind and callgrind_annotate read.

#include <fmt/format.h>

#include "base/files.hpp"
#include "library/observe/profile_report.hpp"

namespace oldiron::observing {
namespace {

constexpr std::string_view header = R"(positions: line
event: Time : Time in ns, with stalls, the kernel and waiting
event: Clocks : Processor clocks
event: Ir : Instructions
event: Stall : Stalls for memory in ns
event: Misses : Misses
event: TrueSharing : True sharing misses
event: FalseSharing : False sharing misses
events: Time Clocks Ir Stall Misses TrueSharing FalseSharing
)";

std::string columns(const Costs& costs) {
  return fmt::format("{} {} {} {} {} {} {}", costs.time / nanosecond, costs.clocks,
                     costs.instructions, costs.stall / nanosecond, costs.misses, costs.true_sharing,
                     costs.false_sharing);
}

// Numbered, so that no name can be mistaken for the number of another.
class Names {
 public:
  std::string operator()(const std::string& name) {
    const auto [entry, is_new] = numbers_.try_emplace(name, numbers_.size() + 1);
    return fmt::format("({}){}", entry->second, is_new ? " " + printable(name) : "");
  }

 private:
  std::unordered_map<std::string, std::size_t> numbers_;
};

std::string host_path(const std::string& file) {
  constexpr std::string_view own = "/oldiron/";
  if (file.empty()) return "???";
  return file.starts_with(own) ? resource(file.substr(own.size())).string() : file;
}

struct SourceLine {
  Costs costs;
  std::map<Address, Calls> calls;  // by target
};
using Function = std::map<std::pair<std::string, int>, SourceLine>;

}  // namespace

std::string callgrind_text(const Profile& profile, Places& places, const Record& record) {
  // Readers tell functions apart by file and name, so each gets one file: that of its lowest
  // address.
  std::map<std::string, std::pair<Address, std::string>> homes;
  std::map<std::string, Function> functions;
  const auto line_at = [&](Address address) -> SourceLine& {
    const os::Frame& place = places.of(address);
    const std::pair home{address, host_path(place.file)};
    auto& known = homes.try_emplace(place.function, home).first->second;
    known = std::min(known, home);
    return functions[place.function][{home.second, place.line}];
  };
  Costs total;
  for (auto [address, costs] : profile.instructions) {
    costs.time -= costs.time % nanosecond;  // so that the lines add up to the total
    costs.stall -= costs.stall % nanosecond;
    line_at(address).costs += costs;
    total += costs;
  }
  for (const auto& [arc, calls] : profile.calls) {
    line_at(arc.second);
    Calls& all = line_at(arc.first).calls[arc.second];
    all.count += calls.count;
    all.within += calls.within;
  }
  std::string text = fmt::format("# callgrind format\nversion: 1\ncreator: oldiron\ncmd: {}\n{}",
                                 printable(record.program), header);
  Names files;
  Names names;
  for (const auto& [name, lines] : functions) {
    std::string current = homes.at(name).second;
    text += fmt::format("\nfl={}\nfn={}\n", files(current), names(name));
    for (const auto& [place, line] : lines) {
      if (std::exchange(current, place.first) != place.first) text += "fi=" + files(current) + "\n";
      text += fmt::format("{} {}\n", place.second, columns(line.costs));
      for (const auto& [target, calls] : line.calls) {
        const os::Frame& callee = places.of(target);
        text += "cfi=" + files(homes.at(callee.function).second) + "\n";
        text += fmt::format("cfn={}\ncalls={} {}\n{} {}\n", names(callee.function), calls.count,
                            callee.line, place.second, columns(calls.within));
      }
    }
  }
  return text + "\ntotals: " + columns(total) + "\n";
}

}  // namespace oldiron::observing
