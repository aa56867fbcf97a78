// A server draws its next job's service time ahead, and promises it. The settings are those of
// torus.cpp: "model.least", "model.jobs" and "model.grain".

#define SOLUTION
#include "torus.cpp"

struct Model : Torus {
  using Torus::Torus;

  struct State : Torus::State {
    Time next_service = 0;
  };

  Time promise(const State& state) const { return state.next_service; }

  void start(auto& lp, State& state) const {
    Torus::start(lp, state);
    state.next_service = service_time(state);
  }

  void handle(auto& lp, State& state, const Message& job) const {
    serve(lp, state, job, state.next_service);
    state.next_service = service_time(state);
  }
};
