// The engine's header comes first, from the compiler's command line.

#include "workloads/logic/guest/guest_main.hpp"

int main() { return oldiron::logic::guest_main(oldiron::engine::simulate_logic); }
