#include "workloads/gg1/builder.hpp"

#include <cmath>

#include "include/guest/oldiron/random.hpp"
#include "workloads/gg1/problem.hpp"
#include "workloads/lp_work.hpp"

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

GuestWork prepare(const Order& order) {
  const Settings& settings = order.settings;
  Problem problem{.jobs = settings.small_count("gg1.jobs")};
  if (settings.has("prefix.vp_ratio"))
    problem.most_vp_ratio = settings.small_count("prefix.vp_ratio");
  Durations interarrivals(settings.text("gg1.interarrival"),
                          mean_service_ticks / settings.number("gg1.load"), {order.seed, 0});
  Durations services(settings.text("gg1.service"), mean_service_ticks, {order.seed, 1});
  GuestWork work{{""}, read_result_lines};
  std::string& input = work.inputs.front();
  pdes::wire::put(input, problem);
  for (std::uint32_t job = 0; job < problem.jobs; ++job)
    pdes::wire::put(input, Job{interarrivals.next(), services.next()});
  return work;
}

}  // namespace

const Workload workload{
    "gg1", "gg1.hpp",
    "int main() {{ return oldiron::pdes::streaming_main({0}::simulate_queue); }}\n",
    [](const Order& /*order*/) {},  // every combination of its settings is valid
    prepare};

}  // namespace oldiron::gg1
