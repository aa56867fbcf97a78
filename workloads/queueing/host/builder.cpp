#include "workloads/queueing/host/builder.hpp"

#include <fmt/format.h>

#include <bit>
#include <boost/range/iterator_range.hpp>
#include <cmath>

#include "include/oldiron/error.hpp"
#include "workloads/common/host/lattice.hpp"

namespace oldiron::queueing {
namespace {

topology::Lattice make_lattice(const std::string& shape, std::size_t lps) {
  const auto impossible = [&](std::string_view needs) {
    return InputError(fmt::format("queueing.lps cannot be {}: a {} needs {}", lps, shape, needs));
  };
  if (shape == "hypercube") {
    if (!std::has_single_bit(lps)) throw impossible("a power of two");
    return topology::hypercube(static_cast<std::size_t>(std::countr_zero(lps)));
  }
  const std::size_t dimensions = shape == "toroid" ? 2 : 3;
  if (const auto sides = topology::even_sides(lps, dimensions)) return topology::torus(*sides);
  throw impossible(fmt::format("a product of {} sides, each at least 2", dimensions));
}

void check(const BuildRequest& request) { build(request); }
GuestWork prepare(const BuildRequest& request) { return lp_work(build(request)); }

}  // namespace

pdes::Setup build(const BuildRequest& request) {
  const Settings& settings = request.settings;
  pdes::Setup setup = setup_for(request);
  const topology::Lattice lattice =
      make_lattice(settings.text("queueing.topology"), settings.count("queueing.lps"));
  setup.stop = static_cast<pdes::Time>(settings.count("queueing.stop"));
  setup.owners = topology::block_partition(lattice, setup.processors);

  const double ratio = settings.number("queueing.mpr");
  check_initial_events(ratio * static_cast<double>(num_edges(lattice)),
                       "queueing.mpr times the channels of queueing.lps");
  const auto jobs_before = [&](std::size_t channel) {
    constexpr double rounding_slack = 1e-9;  // so that 100 channels at 0.29 get 29 jobs
    return static_cast<std::uint32_t>(
        std::floor(static_cast<double>(channel) * ratio + rounding_slack));
  };
  for (const auto& edge : boost::make_iterator_range(edges(lattice))) {
    const std::size_t channel = setup.channels.size();
    setup.data.push_back(jobs_before(channel + 1) - jobs_before(channel));
    setup.channels.push_back({static_cast<pdes::LpId>(source(edge, lattice)),
                              static_cast<pdes::LpId>(target(edge, lattice))});
  }
  if (jobs_before(setup.channels.size()) == 0) {
    throw InputError(fmt::format("queueing.mpr cannot be {}: it puts no job on {} channels", ratio,
                                 setup.channels.size()));
  }
  if (settings.text("queueing.server") == "preemptive") {
    for (pdes::LpId lp = 0; lp < setup.lps(); ++lp) setup.channels.push_back({lp, lp});
  }
  return setup;
}

const Workload workload{.name = "queueing", .check = check, .prepare = prepare};

}  // namespace oldiron::queueing
