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
      auto [now, agrees, verdict] = rerun_and_check(before, file.parent_path() / ".", observation);
      if (options.json != "-") fmt::print("{}", now.output);
      if (!now.simulation) now.output.clear();
      made.emplace_back(trim(to_json(now)));
      if (!options.quiet && now.origin.command != "replay") fmt::print(stderr, "{}", summary(now));
      if (!agrees) {
        complain(verdict);
        status = mismatch_status;
      } else if (!options.quiet) {
        fmt::print(stderr, "{}{}.\n", static_cast<char>(std::toupper(verdict[0])),
                   verdict.substr(1));
      }
    }
  });
  const std::string joined = fmt::to_string(fmt::join(made, ",\n"));
  options.write_json(trim(text).starts_with('[') ? "[" + joined + "]\n" : joined + "\n");
  return status;
}

}  // namespace oldiron::cli
