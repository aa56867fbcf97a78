#pragma once

#include <functional>
#include <utility>
#include <vector>

namespace oldiron {

// A point at which a run can be watched, by any number of listeners. They are called in the order
// in which they came, and must not wait for emulated time.
template <class... Arguments>
class Probe {
 public:
  void listen(std::function<void(Arguments...)> listener) {
    listeners_.push_back(std::move(listener));
  }
  bool has_listeners() const { return !listeners_.empty(); }
  void notify(Arguments... arguments) const {
    for (const auto& listener : listeners_) listener(arguments...);
  }

 private:
  std::vector<std::function<void(Arguments...)>> listeners_;
};

}  // namespace oldiron
