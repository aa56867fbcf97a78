// The logic simulators as one guest, so that the linter sees them.

#include "engines/logic/sequential/engine.hpp"
#include "engines/logic/simd-conservative/engine.hpp"
#include "engines/logic/simd-optimistic/engine.hpp"
#include "engines/logic/simd-synchronous/engine.hpp"
#include "workloads/logic/guest/guest_main.hpp"

int main() { return oldiron::logic::guest_main(oldiron::sequential::simulate_logic); }
