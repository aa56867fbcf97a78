#include "workloads/common/host/lp_work.hpp"

#include <fmt/format.h>

#include "base/text.hpp"
#include "include/oldiron/error.hpp"

namespace oldiron {

void read_result_lines(const std::string& output, double /*seconds*/,
                       Record::Simulation& simulation) {
  for (const std::string& line : split(output, '\n')) {
    // A user's counter may have spaces in its name.
    const std::size_t first = line.find(' ');
    const std::size_t last = line.rfind(' ');
    if (first == last) continue;
    const std::string text = line.substr(last + 1);
    Value& value = simulation.result[line.substr(first + 1, last - first - 1)] = text;
    if (line.starts_with("count ")) value = static_cast<std::int64_t>(std::stoull(text));
    if (line.starts_with("ratio ")) value = parse_number(text).value_or(0);
  }
}

pdes::Setup setup_for(const BuildRequest& request) {
  pdes::Setup setup{.processors = request.procs, .seed = request.seed};
  for (const Parameter& parameter : request.settings.parameters())
    setup.settings[parameter.key] = parameter.text;
  return setup;
}

void check_initial_events(double events, std::string_view cause) {
  constexpr std::size_t most = std::size_t{1} << 23U;
  if (events <= most) return;
  throw InputError(
      fmt::format("{} is {:.0f} events at the start, past the limit of {}", cause, events, most));
}

GuestWork lp_work(const pdes::Setup& setup) { return {{setup.encode()}, read_result_lines}; }

}  // namespace oldiron
