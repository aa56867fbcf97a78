#include "library/observe/view.hpp"

#include <fmt/format.h>

#include <array>
#include <optional>

#include "base/files.hpp"
#include "include/oldiron/error.hpp"
#include "library/observe/view_data.hpp"

namespace oldiron::observing {
namespace {

std::string own_file(std::string_view name) {
  return read_text(resource("library/observe") / name);
}

// Only the panels that have something to show take room.
std::string script_for(const Recording& recording) {
  struct Panel {
    const char* file;
    const char* class_and_table;
    bool is_empty;
  };
  const std::array panels{
      Panel{"view_processors.js", "ProcessorPanel, run.activities", recording.activities.empty()},
      Panel{"view_progress.js", "ProgressPanel, run.progress", recording.progress.empty()},
      Panel{"view_bus.js", "BusPanel, run.transactions", recording.transactions.empty()},
      Panel{"view_links.js", "LinkPanel, run.linkUses", recording.link_uses.empty()},
      Panel{"view_array.js", "ArrayPanel, run.steps", recording.array_steps.empty()}};
  std::string script = own_file("view_time.js");
  std::string shown;
  for (const Panel& panel : panels) {
    if (panel.is_empty) continue;
    script += own_file(panel.file);
    shown += fmt::format("[{}],", panel.class_and_table);
  }
  return fmt::format("{}start([{}]);\n", script, shown);
}

}  // namespace

std::string view_page(const Recording& recording, const RunRequest& request, const Record& record,
                      std::uint64_t most_bytes) {
  // Events differ in length, so aiming a little low saves further rounds.
  constexpr double margin = 0.95;
  std::optional<Recording> shorter;
  for (;;) {
    const Recording& shown = shorter ? *shorter : recording;
    const std::string data = view_data(shown, request, record);
    std::string page = fmt::format(
        "{}<style>\n{}</style>\n<script type=\"application/json\" id=\"run\">{}</script>\n"
        "<script>\n{}</script>\n",
        own_file("view.html"), own_file("view.css"), data, script_for(shown));
    if (page.size() <= most_bytes) return page;
    if (shown.until == shown.from) {
      throw InputError(fmt::format("--view: a page without events takes {} bytes; raise --max-size",
                                   page.size()));
    }
    const std::uint64_t room = data.size() - std::min(data.size(), page.size() - most_bytes);
    if (!shorter) shorter = recording;
    shorter->keep_share(margin * static_cast<double>(room) / static_cast<double>(data.size()));
  }
}

}  // namespace oldiron::observing
