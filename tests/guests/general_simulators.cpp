// The engines over the transport as one guest, so that the linter sees them.

#include "engines/lp/deadlock-recovery/engine.hpp"
#include "engines/lp/null-message/engine.hpp"
#include "engines/lp/time-warp/engine.hpp"
#include "engines/lp/window/engine.hpp"
#include "workloads/user/examples/airports.cpp"
#include "workloads/user/guest/model.hpp"

int main(int count, char** /*arguments*/) {
  using namespace oldiron;
  if (count == 1) return user::guest_main<Model>(null_message::simulate);
  if (count == 2) return user::guest_main<Model>(window::simulate);
  return user::guest_main<Model>(count == 3 ? time_warp::simulate<user::Completed<Model>>
                                            : deadlock_recovery::simulate<user::Completed<Model>>);
}
