#include "library/replay/traffic.hpp"

#include <fmt/format.h>

#include <cmath>
#include <random>

#include "base/text.hpp"
#include "include/oldiron/error.hpp"

namespace oldiron::replay {
namespace {

constexpr unsigned message_bytes = 64;
constexpr unsigned messages_a_node = 400;
constexpr unsigned one_in_so_many_is_hot = 5;
constexpr std::array loads{0.01, 0.02, 0.05, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.6, 0.8, 1.0};

class Pattern {
 public:
  Pattern(const NetworkReplay& network, const std::string& name)
      : nodes_(network.nodes),
        side_(static_cast<unsigned>(std::lround(std::sqrt(nodes_)))),
        transposes_(name == "transpose"),
        has_hot_spot_(name == "hot-spot") {
    if (name != "uniform" && !transposes_ && !has_hot_spot_) {
      throw InputError(unknown_name("traffic", name, {"uniform", "transpose", "hot-spot"}));
    }
    if (nodes_ < 2) throw InputError("traffic needs at least two nodes");
    const std::vector<unsigned> sides = network.shape().sides;
    if (transposes_ && (side_ * side_ != nodes_ || sides.front() != sides.back())) {
      throw InputError("transpose needs a square of nodes, such as --procs 16 or 64");
    }
  }

  // The diagonal of a transpose has nothing to send.
  unsigned senders() const { return transposes_ ? nodes_ - side_ : nodes_; }

  TimedMessage draw(std::mt19937_64& random, Picoseconds time) const {
    for (;;) {
      const auto source = static_cast<unsigned>(random() % nodes_);
      auto destination = static_cast<unsigned>((source + 1 + random() % (nodes_ - 1)) % nodes_);
      if (transposes_) destination = source % side_ * side_ + source / side_;
      if (has_hot_spot_ && source != 0 && random() % one_in_so_many_is_hot == 0) destination = 0;
      if (source != destination) return {time, source, destination, message_bytes};
    }
  }

 private:
  unsigned nodes_;
  unsigned side_;
  bool transposes_;
  bool has_hot_spot_;
};

}  // namespace

std::vector<LoadPoint> latency_against_load(const NetworkReplay& network,
                                            const std::string& pattern) {
  network.check();
  const Pattern traffic(network, pattern);
  const double bandwidth = network.shape().bytes_per_second;
  const double message_seconds = message_bytes / bandwidth;
  std::vector<LoadPoint> points;
  for (const double load : loads) {
    std::mt19937_64 random(network.seed);
    unsigned left = messages_a_node * traffic.senders();
    double seconds = 0;
    Record record = network.run([&]() -> std::optional<TimedMessage> {
      if (left-- == 0) return std::nullopt;
      const double uniform = std::ldexp(static_cast<double>(random() >> 11U), -53);
      seconds -= std::log1p(-uniform) * message_seconds / load / traffic.senders();
      return traffic.draw(random, from_seconds(seconds));
    });
    record.arguments = {pattern, fmt::format("{}", load)};
    points.push_back({load, messages_a_node * message_seconds / record.seconds, record});
  }
  return points;
}

}  // namespace oldiron::replay
