#pragma once

#include <stdexcept>

namespace oldiron {

// Bad usage or input. The message is one line that names the place and the cause.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace oldiron
