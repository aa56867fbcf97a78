// The sequential logic simulator as a guest of its own, so that the linter sees it.

#include "engines/sequential/logic.hpp"
#include "workloads/logic/guest_main.hpp"

int main() { return oldiron::logic::guest_main(oldiron::sequential::simulate_logic); }
