// The engines for circuit-switched networks as a guest of their own, so that the linter sees them.

#include "engines/appointments/calls.hpp"
#include "engines/optimistic-window/calls.hpp"
#include "engines/sequential/calls.hpp"
#include "workloads/calls/guest_main.hpp"

int main() { return oldiron::calls::guest_main(oldiron::sequential::simulate); }
