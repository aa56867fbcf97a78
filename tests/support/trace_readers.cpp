#include "tests/support/trace_readers.hpp"

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>
#include <sstream>
#include <stdexcept>

namespace oldiron::test {
namespace {

using nlohmann::json;
using Slice = ChromeTrace::Slice;

void require(bool holds, const std::string& complaint) {
  if (!holds) throw std::runtime_error(complaint);
}

std::vector<std::string> words_before_end(std::istream& in) {
  std::vector<std::string> words;
  for (std::string word; in >> word; words.push_back(word)) {
    if (word == "$end") return words;
  }
  throw std::runtime_error("a command has no $end");
}

// The signals' names by their codes.
std::map<std::string, std::string> read_header(std::istream& in, std::string& comment) {
  std::map<std::string, std::string> names;
  std::vector<std::string> scopes;
  for (std::string command; in >> command && command != "$enddefinitions";) {
    const std::vector<std::string> words = words_before_end(in);
    if (command == "$scope") {
      require(words.size() == 2, "a bad scope");
      scopes.push_back(words[1]);
    } else if (command == "$upscope") {
      require(!scopes.empty(), "no scope is open");
      scopes.pop_back();
    } else if (command == "$var") {
      require(words.size() == 4 && scopes.size() == 2, "a bad variable");
      require(names.emplace(words[2], scopes[1] + "." + words[3]).second, "a code is used twice");
    } else if (command == "$comment") {
      for (const std::string& word : words) comment += word + " ";
    } else {
      require(command == "$version" || (command == "$timescale" && words.at(0) == "1ps"), command);
    }
  }
  require(words_before_end(in).empty() && scopes.empty(), "a scope is left open");
  return names;
}

std::int64_t nanoseconds(const json& microseconds) {
  return std::llround(microseconds.get<double>() * 1000);
}

Slice slice_of(const json& event, const std::string& track) {
  const std::int64_t start = nanoseconds(event.at("ts"));
  Slice slice{track, event.at("name"), start, start + nanoseconds(event.at("dur")), {}};
  const json arguments = event.value("args", json::object());
  for (const auto& [name, value] : arguments.items()) {
    slice.arguments[name] = value.is_string() ? value.get<std::string>() : value.dump();
  }
  return slice;
}

void check_nesting(const std::vector<Slice>& slices) {
  std::map<std::string, std::vector<std::pair<std::int64_t, std::int64_t>>> tracks;
  for (const Slice& slice : slices) tracks[slice.track].emplace_back(slice.start_ns, -slice.end_ns);
  for (auto& [track, spans] : tracks) {
    std::ranges::sort(spans);
    std::vector<std::int64_t> open;
    for (const auto& [start, negated_end] : spans) {
      while (!open.empty() && open.back() <= start) open.pop_back();
      require(open.empty() || -negated_end <= open.back(), "slices overlap on " + track);
      open.push_back(-negated_end);
    }
  }
}

}  // namespace

ValueChangeDump::ValueChangeDump(const std::string& text) {
  std::istringstream in(text);
  const std::map<std::string, std::string> names = read_header(in, comment);
  std::string word;
  require(in >> word && word[0] == '#', "the changes begin without a time");
  from = until = std::stoull(word.substr(1));
  while (in >> word) {
    if (word == "$dumpvars" || word == "$end") continue;
    const char type = word[0];
    std::string code = word.substr(1);
    std::string value = word.substr(0, 1);
    if (type == '#') {
      require(std::stoull(code) > until, "time goes back");
      until = std::stoull(code);
      continue;
    }
    if (type != '0' && type != '1') {
      value = code;
      require((type == 'b' || type == 'r' || type == 's') && in >> code, "a bad change: " + word);
    }
    signals[names.at(code)].push_back({until, value});
  }
  require(signals.size() == names.size(), "a signal has no value, or no name of its own");
}

std::uint64_t ValueChangeDump::last_number(const std::string& signal) const {
  return std::stoull(signals.at(signal).back().value, nullptr, 2);
}

std::uint64_t ValueChangeDump::time_at(const std::string& signal, const std::string& value) const {
  const std::vector<Change>& changes = signals.at(signal);
  std::uint64_t sum = 0;
  for (std::size_t i = 0; i < changes.size(); ++i) {
    if (changes[i].value != value) continue;
    sum += (i + 1 < changes.size() ? changes[i + 1].time : until) - changes[i].time;
  }
  return sum;
}

ChromeTrace::ChromeTrace(const std::string& text) {
  const json file = json::parse(text);
  from_ns = nanoseconds(file.at("otherData").at("from_us"));
  until_ns = nanoseconds(file.at("otherData").at("until_us"));
  cut_short = file.at("otherData").at("cut_short");
  std::map<int, std::string> tracks;
  std::map<int, Slice> tails;
  for (const json& event : file.at("traceEvents")) {
    const std::string phase = event.at("ph");
    const int thread = event.at("tid");
    if (phase == "M") {
      if (event.at("name") == "thread_name") tracks[thread] = event.at("args").at("name");
      continue;
    }
    const std::int64_t time = nanoseconds(event.at("ts"));
    require(time >= from_ns && time <= until_ns, "an event lies outside the range");
    if (phase == "X") slices.push_back(slice_of(event, tracks.at(thread)));
    if (phase == "i") instants.push_back(event.at("name"));
    if (phase != "s" && phase != "f") continue;
    require(!slices.empty() && slices.back().track == tracks.at(thread) &&
                slices.back().start_ns == time,
            "an arrow's end is on no slice");
    const int id = event.at("id");
    if (phase == "s") {
      require(tails.emplace(id, slices.back()).second, "an arrow has two tails");
    } else {
      arrows.push_back({tails.at(id), slices.back()});
      tails.erase(id);
    }
  }
  require(tails.empty(), "an arrow has no head");
  check_nesting(slices);
}

std::vector<Slice> ChromeTrace::find(const std::string& track, const std::string& name) const {
  std::vector<Slice> found;
  for (const Slice& slice : slices) {
    if ((track.empty() || slice.track == track) && (name.empty() || slice.name == name)) {
      found.push_back(slice);
    }
  }
  return found;
}

}  // namespace oldiron::test
