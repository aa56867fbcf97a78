#include "workloads/cache-trace/host/builder.hpp"

#include <fmt/format.h>

#include <bit>

#include "include/oldiron/error.hpp"
#include "workloads/cache-trace/host/trace.hpp"
#include "workloads/common/host/lp_work.hpp"

namespace oldiron::cache_trace {
namespace {

// All but the trace's length.
Problem problem_for(const BuildRequest& request) {
  const Settings& settings = request.settings;
  const unsigned ways = settings.small_count("cache-trace.ways");
  const unsigned line = settings.small_count("cache-trace.line");
  const unsigned sets = settings.small_count("cache-trace.size") / ways / line;
  if (sets == 0) {
    throw InputError(fmt::format("cache-trace.size={} is less than one set of {} lines of {}",
                                 settings.text("cache-trace.size"), ways,
                                 settings.text("cache-trace.line")));
  }
  return {.sets = sets,
          .ways = ways,
          .line_shift = static_cast<std::uint32_t>(std::countr_zero(line)),
          .processors = request.procs};
}

void check(const BuildRequest& request) {
  problem_for(request);
  if (!is_generated(request.settings)) load_trace(request);
}

GuestWork prepare(const BuildRequest& request) {
  Problem problem = problem_for(request);
  const std::vector<Address> trace = load_trace(request);
  problem.references = static_cast<std::uint32_t>(trace.size());
  GuestWork work{std::vector<std::string>(request.procs), read_result_lines};
  for (unsigned process = 0; process < request.procs; ++process) {
    // With shared memory the first process is the only one. As a node, it reads no further than
    // its stretch.
    const std::size_t length = process == 0 ? trace.size() : problem.stretch_length(process);
    pdes::wire::put(work.inputs[process], problem);
    work.inputs[process].append(
        reinterpret_cast<const char*>(trace.data() + problem.stretch_start(process)),
        length * sizeof(Address));
  }
  return work;
}

}  // namespace

const Workload workload{.name = "cache-trace",
                        .check = check,
                        .prepare = prepare,
                        .files = [](const Settings& settings) {
                          return file_unless(settings, "cache-trace.source", "generated");
                        }};

}  // namespace oldiron::cache_trace
