// The engines for circuit-switched networks as a guest of their own, so that the linter sees them.

#include "engines/calls/appointments/engine.hpp"
#include "engines/calls/optimistic-window/engine.hpp"
#include "engines/calls/sequential/engine.hpp"
#include "workloads/calls/guest/guest_main.hpp"

int main() { return oldiron::calls::guest_main(oldiron::sequential::simulate); }
