// A recording in Chrome's trace event format. No name in it comes from the user, so none needs
// escaping.

#include <algorithm>
#include <cmath>
#include <map>

#include "library/observe/trace_file.hpp"

namespace oldiron::observing {
namespace {

// The format's processes, each of which has tracks as its threads.
enum class Group : std::uint8_t { processors = 1, bus, array, links, simulation };

// Perfetto counts in nanoseconds. Slices stay nested only if both of their ends are rounded.
Picoseconds rounded(Picoseconds time) { return time / nanosecond * nanosecond; }

std::string microseconds(Picoseconds time) {
  return fmt::format("{}.{:03}", time / microsecond, time % microsecond / nanosecond);
}

class ChromeTrace {
 public:
  ChromeTrace(const Recording& recording, const RunRequest& request, CappedText& out)
      : recording_(recording),
        machine_(request.machine.base),
        lanes_(lanes_of(request)),
        out_(out) {}

  void write() {
    out_.add(R"({{"displayTimeUnit":"ns","otherData":{{"machine":"{}","from_us":{},"until_us":{},)"
             R"("cut_short":{}}},"traceEvents":[)",
             machine_, microseconds(recording_.from), microseconds(recording_.until),
             recording_.cut_short);
    add_processors();
    if (lanes_.processors.size() > 1) add_active_processors();
    add_messages();
    if (!recording_.link_uses.empty()) add_links();
    if (lanes_.bus) add_bus(lanes_.bus->cycle);
    if (lanes_.has_array) add_array();
    if (!recording_.progress.empty()) add_progress();
    if (recording_.cut_short) {
      event('i', processor(0), cut_notice(recording_), recording_.until, R"(,"s":"g")");
    }
    out_.add("\n]}}\n");
  }

 private:
  struct Track {
    unsigned pid;
    unsigned tid;
  };

  // Viewers take threads of one number for the same, whatever their process.
  static Track track(Group group, unsigned index = 0) {
    constexpr unsigned tracks_in_a_group = 10'000;
    const auto pid = static_cast<unsigned>(group);
    return {pid, pid * tracks_in_a_group + index};
  }
  static Track processor(unsigned number) { return track(Group::processors, number); }

  void event(char phase, Track on, std::string_view name, Picoseconds time, std::string_view rest) {
    out_.add(R"({}{{"ph":"{}","pid":{},"tid":{},"name":"{}","ts":{}{}}})",
             std::exchange(separator_, ",\n"), phase, on.pid, on.tid, name, microseconds(time),
             rest);
  }
  void slice(Track on, std::string_view name, Picoseconds time, Picoseconds end,
             std::string_view arguments = "") {
    std::string rest = R"(,"dur":)" + microseconds(rounded(end) - rounded(time));
    if (!arguments.empty()) rest += fmt::format(R"(,"args":{{{}}})", arguments);
    event('X', on, name, time, rest);
  }
  void counter(Group group, std::string_view name, Picoseconds time, double value) {
    if (!std::isfinite(value)) return;
    event('C', track(group), name, time, fmt::format(R"(,"args":{{"value":{}}})", value));
  }
  void name_group(Group group, std::string_view name) {
    event('M', track(group), "process_name", 0, fmt::format(R"(,"args":{{"name":"{}"}})", name));
  }
  void name_track(Track named, std::string_view name) {
    event('M', named, "thread_name", 0, fmt::format(R"(,"args":{{"name":"{}"}})", name));
  }

  // A processor's activities fill its track, and its pauses lie within them.
  void add_processors() {
    const std::size_t count = lanes_.processors.size();
    std::vector<std::vector<timeline::Activity>> activities(count);
    std::vector<std::vector<timeline::Pause>> pauses(count);
    for (const auto& one : recording_.activities) activities[one.processor].push_back(one);
    for (const auto& one : recording_.pauses) pauses[one.processor].push_back(one);
    name_group(Group::processors, machine_);
    for (unsigned number = 0; number < count; ++number) {
      name_track(processor(number), lanes_.processors.at(number));
      const auto& changes = activities[number];
      auto pause = pauses[number].begin();
      for (std::size_t i = 0; i < changes.size(); ++i) {
        const Picoseconds start = changes[i].time;
        const Picoseconds end = i + 1 < changes.size() ? changes[i + 1].time : recording_.until;
        if (start == end) continue;
        slice(processor(number), activity_names[changes[i].kind], start, end);
        for (; pause != pauses[number].end() && pause->time < end; ++pause) {
          slice(processor(number), pause_names[pause->kind], std::max(pause->time, start),
                std::min(pause->end, end));
          if (pause->end > end) break;
        }
      }
    }
  }

  void add_active_processors() {
    std::vector<int> is_active(lanes_.processors.size());
    int active = 0;
    int shown = -1;
    const auto& changes = recording_.activities;
    for (std::size_t i = 0; i < changes.size(); ++i) {
      const int now = changes[i].kind == timeline::Activity::idle ? 0 : 1;
      active += now - std::exchange(is_active[changes[i].processor], now);
      const bool is_settled = i + 1 == changes.size() || changes[i + 1].time > changes[i].time;
      if (is_settled && std::exchange(shown, active) != active) {
        counter(Group::processors, "active processors", changes[i].time, active);
      }
    }
  }

  // An arrow runs between two slices of no length, which fit into any other.
  void add_messages() {
    std::size_t id = 0;
    for (const auto& [time, end, source, destination, bytes, type] : recording_.messages) {
      const std::string contents = fmt::format(R"("bytes":{},"type":{})", bytes, type);
      slice(processor(source), "send", time, time,
            fmt::format(R"("to":{},{})", destination, contents));
      if (end > recording_.until) continue;
      const std::string flow = fmt::format(R"(,"cat":"message","id":{})", ++id);
      event('s', processor(source), "message", time, flow);
      slice(processor(destination), "arrive", end, end,
            fmt::format(R"("from":{},{})", source, contents));
      event('f', processor(destination), "message", end, flow + R"(,"bp":"e")");
    }
  }

  void add_links() {
    name_group(Group::links, "links");
    std::map<std::pair<unsigned, unsigned>, Track> links;
    for (const timeline::LinkUse& use : recording_.link_uses) links[{use.from, use.to}] = {};
    unsigned index = 0;
    for (auto& [ends, link] : links) {
      link = track(Group::links, index++);
      name_track(link, fmt::format("link {}-{}", ends.first, ends.second));
    }
    for (const timeline::LinkUse& use : recording_.link_uses) {
      slice(links[{use.from, use.to}], "packet", use.time, use.end);
    }
  }

  void add_bus(Picoseconds cycle) {
    name_group(Group::bus, "bus");
    name_track(track(Group::bus), "bus");
    for (const timeline::BusTransaction& done : recording_.transactions) {
      slice(track(Group::bus), transaction_names[done.kind], done.time,
            std::min(done.time + cycle, recording_.until),
            fmt::format(R"("master":{},"address":"{:#x}","before":"{}","after":"{}",)"
                        R"("supplied_by_cache":{},"waited_ns":{})",
                        done.master, done.address, done.before, done.after, done.supplied_by_cache,
                        (done.time - done.asked) / nanosecond));
    }
  }

  void add_array() {
    name_group(Group::array, "array");
    name_track(track(Group::array), "array");
    std::int64_t shown = -1;
    for (const timeline::ArrayStep& step : recording_.array_steps) {
      std::string arguments =
          fmt::format(R"("active":{},"processors":{})", step.active, step.processors);
      if (step.messages > 0) {
        arguments +=
            fmt::format(R"(,"messages":{},"petit_cycles":{})", step.messages, step.petit_cycles);
      }
      slice(track(Group::array), step.name, step.time, step.end, arguments);
      if (std::exchange(shown, step.active) != step.active) {
        counter(Group::array, "active processors", step.time, step.active);
      }
    }
  }

  void add_progress() {
    name_group(Group::simulation, "simulation");
    for (const auto& [time, number, lp, virtual_time, kind] : recording_.progress) {
      if (kind == timeline::Progress::gvt) {
        counter(Group::simulation, "GVT", time, virtual_time);
        continue;
      }
      counter(Group::simulation, "virtual time of " + lanes_.processors.at(number), time,
              virtual_time);
      if (kind != timeline::Progress::rollback) continue;
      event('i', processor(number), "rollback", time,
            fmt::format(R"(,"s":"t","args":{{"lp":{},"to":{}}})", lp,
                        std::isfinite(virtual_time) ? fmt::to_string(virtual_time) : "null"));
    }
  }

  const Recording& recording_;
  std::string machine_;
  Lanes lanes_;
  CappedText& out_;
  const char* separator_ = "\n";
};

}  // namespace

void write_chrome_trace(const Recording& recording, const RunRequest& request, CappedText& out) {
  ChromeTrace(recording, request, out).write();
}

}  // namespace oldiron::observing
