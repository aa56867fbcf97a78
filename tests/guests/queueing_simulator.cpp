// The built-in model as a guest of its own, so that the linter sees it.

#include "engines/common/guest_main.hpp"
#include "engines/sequential/engine.hpp"
#include "workloads/queueing/model.hpp"

int main() {
  return oldiron::pdes::guest_main(oldiron::sequential::simulate<oldiron::queueing::Model>);
}
