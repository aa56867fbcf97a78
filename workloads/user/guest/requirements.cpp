// Compiled after a user's file whose simulator does not build, to say what its Model lacks.

#include "workloads/user/guest/model.hpp"

namespace oldiron::user {

// Stands for an engine's end of a channel.
struct AnyOutput {
  bool is_loop = false;
  Time latest = 0;

  unsigned lps() const { return 0; }
  AnyOutput toward(LpId /*to*/, LpId /*from*/) const { return *this; }
  void send(Time /*time*/, const auto& /*message*/) const {}
};

template <class M>
void check_model() {
  static_assert(requires { typename M::State; }, "Model needs a type State");
  static_assert(requires { typename M::Message; }, "Model needs a type Message");
  using State = typename M::State;
  using Message = typename M::Message;
  static_assert(std::default_initializable<State>, "Model::State needs a default constructor");
  static_assert(std::is_trivially_copyable_v<Message>, "Model::Message must be copyable as bytes");
  static_assert(std::constructible_from<M, const pdes::Setup&> || std::default_initializable<M>,
                "Model needs a constructor that takes a const Setup&, or one that takes nothing");
  using Lp = pdes::LpView<AnyOutput, Completed<M>>;
  static_assert(
      requires(const M model, Lp lp, State state) { model.start(lp, state); },
      "Model needs a member start(auto& lp, State& state) const");
  static_assert(
      requires(const M model, Lp lp, State state, const Message message) {
        model.handle(lp, state, message);
      }, "Model needs a member handle(auto& lp, State& state, const Message& message) const");
}

}  // namespace oldiron::user

template void oldiron::user::check_model<Model>();
