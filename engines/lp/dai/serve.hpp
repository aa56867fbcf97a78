#pragma once

namespace oldiron::dai {

// While an LP is active, a search takes its clock as it stands and looks no further.
template <class Network>
void serve_actively(const Network& network, typename Network::Lp& lp,
                    typename Network::Earliest event) {
  lp.active.store(true);
  network.serve(lp, event);
  lp.active.store(false);
}

}  // namespace oldiron::dai
