#include "include/oldiron/rerun.hpp"

#include <fmt/format.h>

#include "base/files.hpp"
#include "base/text.hpp"
#include "experiments/report/summary.hpp"
#include "experiments/study/at_place.hpp"
#include "tools/cli/commands.hpp"

namespace oldiron::cli {

int rerun(const Options& options) {
  const std::filesystem::path file = options.subject;
  const std::string text = read_text(file);
  const Observation observation = options.observation();
  options.check_json_file();
  std::vector<std::string> made;
  int status = 0;
  study::at_place(options.subject, [&] {
    for (const Record& before : records_from_json(text)) {
      Record now = oldiron::rerun(before, file.parent_path() / ".", observation);
      if (options.json != "-") fmt::print("{}", now.output);
      if (!now.simulation) now.output.clear();
      made.emplace_back(trim(to_json(now)));
      const std::string change = difference(before, now);
      if (!options.quiet) {
        fmt::print(stderr, "{}{}", now.origin.command == "replay" ? "" : summary(now),
                   change.empty() ? "The run agrees with its record.\n" : "");
      }
      if (change.empty()) continue;
      complain("the run differs from its record: " + change);
      status = mismatch_status;
    }
  });
  const std::string joined = fmt::to_string(fmt::join(made, ",\n"));
  options.write_json(trim(text).starts_with('[') ? "[" + joined + "]\n" : joined + "\n");
  return status;
}

}  // namespace oldiron::cli
