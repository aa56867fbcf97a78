// The logic simulators as one guest, so that the linter sees them.

#include "engines/sequential/logic.hpp"
#include "engines/simd-conservative/logic.hpp"
#include "engines/simd-optimistic/logic.hpp"
#include "engines/simd-synchronous/logic.hpp"
#include "workloads/logic/guest_main.hpp"

int main() { return oldiron::logic::guest_main(oldiron::sequential::simulate_logic); }
