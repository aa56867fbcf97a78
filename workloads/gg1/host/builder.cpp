#include "workloads/gg1/host/builder.hpp"

#include <cmath>

#include "include/guest/oldiron/random.hpp"
#include "workloads/common/host/lp_work.hpp"
#include "workloads/gg1/guest/problem.hpp"

namespace oldiron::gg1 {
namespace {

class Durations {
 public:
  Durations(const std::string& distribution, double mean, pdes::Random random)
      : is_constant_(distribution == "constant"),
        is_uniform_(distribution == "uniform"),
        mean_(mean),
        random_(random) {}

  std::uint32_t next() { return static_cast<std::uint32_t>(std::lround(mean_ * of_mean_one())); }

 private:
  double of_mean_one() {
    if (is_constant_) return 1;
    return is_uniform_ ? 2 * random_.uniform() : -std::log(random_.uniform());
  }

  bool is_constant_;
  bool is_uniform_;
  double mean_;
  pdes::Random random_;
};

GuestWork prepare(const BuildRequest& request) {
  const Settings& settings = request.settings;
  Problem problem{.jobs = settings.small_count("gg1.jobs")};
  if (settings.has("prefix.vp_ratio"))
    problem.most_vp_ratio = settings.small_count("prefix.vp_ratio");
  Durations interarrivals(settings.text("gg1.interarrival"),
                          mean_service_ticks / settings.number("gg1.load"), {request.seed, 0});
  Durations services(settings.text("gg1.service"), mean_service_ticks, {request.seed, 1});
  GuestWork work{{""}, read_result_lines};
  std::string& input = work.inputs.front();
  pdes::wire::put(input, problem);
  for (std::uint32_t job = 0; job < problem.jobs; ++job)
    pdes::wire::put(input, Job{interarrivals.next(), services.next()});
  return work;
}

}  // namespace

const Workload workload{
    "gg1", [](const BuildRequest& /*request*/) {},  // every combination of its settings is valid
    prepare};

}  // namespace oldiron::gg1
