// The user's file and the engine's header come first, from the compiler's command line.

#include "workloads/user/guest/model.hpp"

#ifdef OLDIRON_NEEDS_ORDERED_CHANNELS
static_assert(!oldiron::pdes::FreeOrder<oldiron::user::Completed<Model>>,
              "this engine needs channels whose timestamps never decrease");
#endif

int main() { return oldiron::user::guest_main<Model>(oldiron::engine::simulate); }
