#pragma once

// Makes a whole model of the `Model` in a user's file, which needs only State, Message, start and
// handle. docs/models.md has the rest that it may have.

#include <oldiron/guest_main.hpp>

namespace oldiron::user {

using pdes::LpId;
using pdes::Time;

template <class Given>
class Completed : public Given {
 public:
  static constexpr bool interchangeable_ties = requires { requires Given::interchangeable_ties; };
  static constexpr bool any_to_any =
      !requires { Given::connect(LpId{}, std::declval<void (*)(LpId, LpId)>()); };
  static constexpr bool free_order = !requires { requires Given::ordered_channels; };

  explicit Completed(const pdes::Setup& setup)
    requires std::constructible_from<Given, const pdes::Setup&>
      : Given(setup) {}
  explicit Completed(const pdes::Setup& /*setup*/) : Given() {}

  Time lookahead(LpId lp) const {
    const Given& given = *this;
    if constexpr (requires { given.lookahead(lp); }) {
      return given.lookahead(lp);
    } else if constexpr (requires { given.lookahead + 0; }) {
      return given.lookahead;
    }
    return interchangeable_ties ? 0 : 1;
  }
};

template <class Given>
void add_network(pdes::Setup& setup) {
  auto lps = static_cast<LpId>(setup.number("model.lps"));
  setup.stop = static_cast<Time>(setup.number("model.stop"));
  if constexpr (requires { Given::lps; }) lps = lps == 0 ? Given::lps : lps;
  if constexpr (requires { Given::stop; }) setup.stop = setup.stop == 0 ? Given::stop : setup.stop;
  if (lps == 0 || setup.stop <= 0 || setup.stop >= pdes::never) {
    std::fputs(
        "the model needs `lps` and a `stop` below 2^30, or the settings model.lps and model.stop\n",
        stderr);
    std::_Exit(EXIT_FAILURE);
  }
  const bool in_blocks = setup.text("model.partition") == "blocks";
  for (LpId lp = 0; lp < lps; ++lp) {
    setup.owners.push_back(in_blocks ? std::uint64_t{lp} * setup.processors / lps
                                     : lp % setup.processors);
  }
  if constexpr (!Completed<Given>::any_to_any) {
    Given::connect(lps, [&](LpId from, LpId to) {
      if (from >= lps || to >= lps)
        pdes::reject_model(std::max(from, to), "is connected, but does not exist");
      setup.channels.push_back({from, to});
    });
  }
}

template <class Given>
int guest_main(pdes::Result (*simulate)(const Completed<Given>&, const pdes::Setup&)) {
  pdes::Setup setup = pdes::Setup::decode(pdes::read_input());
  add_network<Given>(setup);
  pdes::write_result(simulate(Completed<Given>(setup), setup));
  return 0;
}

}  // namespace oldiron::user
