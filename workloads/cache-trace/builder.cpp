#include "workloads/cache-trace/builder.hpp"

#include <fmt/format.h>

#include <bit>

#include "include/oldiron/error.hpp"
#include "workloads/cache-trace/trace.hpp"
#include "workloads/lp_work.hpp"

namespace oldiron::cache_trace {
namespace {

// All but the trace's length.
Problem problem_for(const Order& order) {
  const Settings& settings = order.settings;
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
          .processors = order.procs};
}

void check(const Order& order) {
  problem_for(order);
  if (!is_generated(order.settings)) load_trace(order);
}

GuestWork prepare(const Order& order) {
  Problem problem = problem_for(order);
  const std::vector<Address> trace = load_trace(order);
  problem.references = static_cast<std::uint32_t>(trace.size());
  GuestWork work{std::vector<std::string>(order.procs), read_result_lines};
  for (unsigned process = 0; process < order.procs; ++process) {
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

const Workload workload{
    "cache-trace", "cache_trace.hpp",
    "int main() {{ return oldiron::pdes::streaming_main({0}::simulate_cache); }}\n", check,
    prepare};

}  // namespace oldiron::cache_trace
