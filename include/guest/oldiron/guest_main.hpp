#pragma once

#include <oldiron/model.hpp>

#include <oldiron/guest_io.hpp>
#include <oldiron/result.hpp>

namespace oldiron::pdes {

// The whole of a simulator's main.
template <Model M>
int guest_main(Result (*simulate)(const M&, const Setup&)) {
  const Setup setup = Setup::decode(read_input());
  write_result(simulate(M(setup), setup));
  return 0;
}

}  // namespace oldiron::pdes
