#pragma once

#include <oldiron.h>

#include <cmath>
#include <oldiron/model.hpp>
#include <oldiron/random.hpp>

namespace oldiron::queueing {

// What all kinds of server have in common.
class Server {
 public:
  explicit Server(const pdes::Setup& setup)
      : setup_(setup),
        lookahead_(static_cast<pdes::Time>(setup.number("queueing.lookahead"))),
        grain_(static_cast<unsigned long>(setup.number("queueing.grain"))),
        exponential_(setup.text("queueing.dist") == "exponential"),
        scale_((exponential_ ? -1 : 2) * (mean_service - lookahead_)) {}

 protected:
  static constexpr pdes::Time mean_service = 10;

  // The paper's LA + 2 (10 - LA) rand and LA - (10 - LA) ln(rand), rounded up to whole time units.
  pdes::Time service_time(pdes::Random& random) const {
    const double drawn = random.uniform();
    return lookahead_ +
           static_cast<pdes::Time>(std::ceil(scale_ * (exponential_ ? std::log(drawn) : drawn)));
  }
  pdes::Time least_service() const { return std::max(lookahead_, 1); }

  void send_first_jobs(auto& lp, unsigned neighbours, auto new_job) const {
    for (unsigned output = 0; output < neighbours; ++output) {
      const std::uint32_t jobs = setup_.data[lp.id() * neighbours + output];
      for (std::uint32_t job = 0; job < jobs; ++job) lp.send(output, 0, new_job());
    }
  }

  const pdes::Setup& setup_;
  pdes::Time lookahead_;
  unsigned long grain_;
  bool exponential_;
  double scale_;
};

// What a server has done before the run stops.
struct Usage {
  pdes::Time stop = 0;
  pdes::Time busy_time = 0;
  std::uint32_t served = 0;

  void work(pdes::Time from, pdes::Time to) { busy_time += std::max(std::min(to, stop) - from, 0); }
  void finish(pdes::Time from, pdes::Time to) {
    work(from, to);
    if (to < stop) ++served;
  }
  void report(pdes::Sums& sums) const {
    sums["jobs_served"] += served;
    sums["busy_time"] += busy_time;
  }
};

}  // namespace oldiron::queueing
