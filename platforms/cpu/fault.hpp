#pragma once

#include <stdexcept>

namespace oldiron::cpu {

// Something the guest did that ends its run. Whoever catches it adds where it happened.
class Fault : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace oldiron::cpu
