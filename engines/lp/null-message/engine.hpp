#pragma once

// The null message algorithm of Chandy, Misra and Bryant. When a process has served all that is
// safe, it promises each of its successors the earliest time at which it can still send.

#include "cycles.hpp"
#include "engines/lp/common/linked_processes.hpp"

namespace oldiron::null_message {

using pdes::Time;

template <pdes::Model M>
class Protocol : public pdes::LinkedProcesses<M, Protocol<M>> {
 public:
  using Packet = pdes::Packet<typename M::Message>;

  Protocol(const pdes::Setup& setup, pdes::Transport<Packet>& transport)
      : pdes::LinkedProcesses<M, Protocol>(setup, transport),
        unfinished_(this->processes_.size()) {}

  pdes::Sums run() {
    auto& transport = this->transport_;
    const auto take = [this](const Packet& packet) { this->deliver(packet); };
    this->start();
    transport.timed([&] {
      for (;;) {
        oldiron_set_activity(OLDIRON_SYNCHRONIZE);
        this->visit_all([this](Process& process) { visit(process); }, take);
        if (unfinished_ == 0) return;
        oldiron_set_activity(OLDIRON_IDLE);
        transport.await();
      }
    });
    transport.least(0);
    transport.receive_all(take);
    return {{"null_messages", null_messages_}};
  }

 private:
  using Process = typename Protocol::LinkedProcesses::Process;

  void visit(Process& process) {
    const Time promise = this->earliest_send(process, this->serve_safe_events(process, 0));
    if (promise <= process.promised) return;
    process.promised = promise;
    if (promise == pdes::never) --unfinished_;
    if constexpr (pdes::AnyToAny<M>) {
      const unsigned id = this->transport_.id;
      for (unsigned other = 0; other < this->transport_.processors; ++other) {
        if (other != id) send_null({other, 0, id}, promise);
      }
    } else {
      for (const auto& output : process.lp->core.outputs) {
        if (!output.is_loop && output.latest < promise) send_null(output.route, promise);
      }
    }
  }

  void send_null(const pdes::Route& route, Time promise) {
    ++null_messages_;
    this->post(route.processor, Packet{pdes::Kind::null, 0, route.input, promise, promise,
                                       route.place, 0, typename M::Message()});
  }

  std::size_t unfinished_;
  std::uint64_t null_messages_ = 0;
};

template <pdes::Model M>
pdes::Result simulate(const M& model, const pdes::Setup& setup) {
  refuse_cycles_without_lookahead(model, setup);
  return pdes::run_protocol<M, Protocol<M>>(setup);
}

}  // namespace oldiron::null_message

namespace oldiron::engine {
using null_message::simulate;
}
