// The engine's header comes first, from the compiler's command line.

#include "workloads/calls/guest/guest_main.hpp"

int main() { return oldiron::calls::guest_main(oldiron::engine::simulate); }
