#pragma once

#include <cerrno>

namespace oldiron::os {

// Thrown to make the guest's system call fail. The guest's numbers are the host's.
struct Errno {
  int number;
};

// The result of a call to the host, unless it failed.
template <class Result>
Result checked(Result result) {
  if (result < 0) throw Errno{errno};
  return result;
}

}  // namespace oldiron::os
