#include "library/observe/view_data.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <set>
#include <unordered_map>

#include "library/observe/trace_file.hpp"
#include "platforms/cache/protocol.hpp"
#include "platforms/os/symbols.hpp"

namespace oldiron::observing {
namespace {

std::string json_text(std::string_view text) {
  std::string json = "\"";
  for (const char letter : text) {
    const auto code = static_cast<unsigned char>(letter);
    if (code < ' ' || letter == '"' || letter == '\\' || letter == '<') {
      json += fmt::format("\\u{:04x}", code);
    } else {
      json += letter;
    }
  }
  return json + '"';
}

std::string json_texts(std::vector<std::string> texts) {
  for (std::string& text : texts) text = json_text(text);
  return fmt::format("[{}]", fmt::join(texts, ","));
}

std::string facts_of(const RunRequest& request, const Record& record) {
  std::string facts = fmt::format("{} · {} processor{}", request.machine.name, request.procs,
                                  request.procs == 1 ? "" : "s");
  const Settings& settings = request.machine.settings;
  if (settings.has("cache.protocol")) facts += " · protocol " + settings.text("cache.protocol");
  if (!record.finished()) facts += " · ended by " + record.ending;
  return facts;
}

std::string notice_of(const Recording& recording) {
  if (recording.cut_short) {
    return fmt::format("This page is {}. --range chooses another part of the run.",
                       cut_notice(recording));
  }
  return recording.until == recording.from ? "The run was over before the chosen time." : "";
}

// The variables in a cache line, or the function whose code it holds.
std::vector<std::string> contents_of(const os::Symbols& symbols, std::uint32_t line,
                                     unsigned bytes) {
  const os::Frame frame = symbols.frames_at(line).back();
  if (!frame.file.empty()) return {"the code of " + frame.function};
  std::vector<std::string> names;
  for (unsigned offset = 0; offset < bytes; offset += cache::word_bytes) {
    std::string name = symbols.variable_at(line + offset);
    // The words of something without a type are "name+4", "name+8" and so on.
    const std::size_t plus = name.find_last_not_of("0123456789");
    if (plus != std::string::npos && name[plus] == '+') name.resize(plus);
    // Padding has the name of its whole structure.
    const auto covers = [&](const std::string& known) {
      return known == name || known.starts_with(name + ".");
    };
    if (!name.empty() && std::ranges::none_of(names, covers)) names.push_back(std::move(name));
  }
  return names;
}

class Writer {
 public:
  Writer(const Recording& recording, const RunRequest& request)
      : recording_(recording), request_(request), lanes_(lanes_of(request)) {}

  std::string write(const Record& record) && {
    add("{{\"title\":{},\"facts\":{},\"notice\":{},\"from\":{},\"length\":{}",
        json_text(record.program), json_text(facts_of(request_, record)),
        json_text(notice_of(recording_)), recording_.from / nanosecond, offset(recording_.until));
    processors();
    bus();
    links();
    table("steps", {"duration", "name", "active", "processors", "messages", "cycles"},
          recording_.array_steps, [&](const timeline::ArrayStep& step) {
            cells(duration(step), number_of(step.name), step.active, step.processors, step.messages,
                  step.petit_cycles);
          });
    table("progress", {"processor", "lp", "virtual", "kind"}, recording_.progress,
          [&](const timeline::Progress& mark) {
            cells(mark.processor, mark.lp, mark.virtual_time, unsigned{mark.kind});
          });
    add(",\n\"texts\":{}}}", json_texts(std::move(texts_)));
    return std::move(json_);
  }

 private:
  template <class... Values>
  void add(fmt::format_string<Values...> format, Values&&... values) {
    fmt::format_to(std::back_inserter(json_), format, std::forward<Values>(values)...);
  }

  void cells(auto... values) { (add(",{}", values), ...); }

  std::uint64_t offset(Picoseconds time) const {
    return time / nanosecond - recording_.from / nanosecond;
  }
  std::uint64_t duration(const auto& event) const { return offset(event.end) - offset(event.time); }

  // Names and line states repeat, so rows refer to them by number.
  std::size_t number_of(const std::string& text) {
    const auto [entry, is_new] = numbers_.try_emplace(text, texts_.size());
    if (is_new) texts_.push_back(text);
    return entry->second;
  }

  // A row begins with the nanoseconds since the last; `add_cells` gives the other columns.
  void table(std::string_view name, const std::vector<std::string>& columns, const auto& events,
             auto add_cells) {
    add(",\n\"{}\":{{\"columns\":[\"time\",\"{}\"],\"values\":[", name,
        fmt::join(columns, "\",\""));
    std::uint64_t last = 0;
    for (const auto& event : events) {
      add("{}", offset(event.time) - last);
      last = offset(event.time);
      add_cells(event);
      json_ += ',';
    }
    if (!events.empty()) json_.pop_back();
    json_ += "]}";
  }

  void processors() {
    add(",\n\"lanes\":{},\"laneNames\":{}", lanes_.processors.size(),
        json_texts(lanes_.processors));
    table(
        "activities", {"processor", "kind"}, recording_.activities,
        [&](const timeline::Activity& change) { cells(change.processor, unsigned{change.kind}); });
    table("pauses", {"duration", "processor", "kind"}, recording_.pauses,
          [&](const timeline::Pause& pause) {
            cells(duration(pause), pause.processor, unsigned{pause.kind});
          });
    table("messages", {"duration", "source", "destination"}, recording_.messages,
          [&](const timeline::Message& message) {
            cells(duration(message), message.source, message.destination);
          });
  }

  void bus() {
    table("transactions", {"waited", "master", "address", "kind", "fromCache", "before", "after"},
          recording_.transactions, [&](const timeline::BusTransaction& one) {
            const std::size_t before = number_of(one.before);
            cells((one.time - std::min(one.asked, one.time)) / nanosecond, one.master, one.address,
                  unsigned{one.kind}, one.supplied_by_cache ? 1 : 0, before, number_of(one.after));
          });
    if (!lanes_.bus || recording_.transactions.empty()) return;
    const unsigned bytes = lanes_.bus->line_bytes;
    std::set<std::uint32_t> lines;
    for (const auto& one : recording_.transactions) lines.insert(one.address / bytes * bytes);
    const os::Symbols symbols(request_.executable);
    std::vector<std::string> entries;
    for (const std::uint32_t line : lines) {
      const std::vector<std::string> names = contents_of(symbols, line, bytes);
      if (!names.empty()) entries.push_back(fmt::format("\"{}\":{}", line, json_texts(names)));
    }
    add(",\n\"lineBytes\":{},\"lines\":{{{}}}", bytes, fmt::join(entries, ","));
  }

  void links() {
    table("linkUses", {"duration", "from", "to"}, recording_.link_uses,
          [&](const timeline::LinkUse& use) { cells(duration(use), use.from, use.to); });
    if (!lanes_.network || recording_.link_uses.empty()) return;
    add(",\n\"sides\":[{}],\"isCube\":{}", fmt::join(lanes_.network->sides, ","),
        lanes_.network->is_cube);
  }

  const Recording& recording_;
  const RunRequest& request_;
  Lanes lanes_;
  std::string json_;
  std::vector<std::string> texts_;
  std::unordered_map<std::string, std::size_t> numbers_;
};

}  // namespace

std::string view_data(const Recording& recording, const RunRequest& request, const Record& record) {
  return Writer(recording, request).write(record);
}

}  // namespace oldiron::observing
