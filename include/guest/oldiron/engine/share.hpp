#pragma once

// One processor's partition of the LPs, and the frame that runs a protocol over the transport.

#include <oldiron/engine/lp_core.hpp>
#include <oldiron/engine/packet.hpp>
#include <oldiron/engine/transport.hpp>
#include <oldiron/result.hpp>

namespace oldiron::pdes {

// Where a channel leads.
struct Route {
  std::uint32_t processor;
  std::uint32_t place;  // of the receiver, among that processor's LPs
  std::uint32_t input;  // of the receiver
};

// A channel's end, which hands what is sent to the processor's `Protocol`.
template <class Protocol>
struct RoutedOutput {
  static inline thread_local Protocol* protocol = nullptr;

  Route route{};
  bool is_loop = false;
  Time latest = 0;

  unsigned lps() const { return protocol->share.toward.size(); }
  RoutedOutput toward(LpId to, LpId from) const {
    const Route& any = protocol->share.toward[to];
    return {{any.processor, any.place, from}};
  }
  void send(Time time, const auto& message) const { protocol->send(route, time, message); }
};

// The LPs that one processor owns. `Lp` is the protocol's own type, with an LpCore called `core`
// and a count of channels called `inputs`, which this fills in.
template <Model M, class Lp>
class Share {
 public:
  Share(const Setup& setup, unsigned processor) : model(setup), stop(setup.stop) {
    static_assert(
        requires(Lp lp) { lp.core.history; }, "Lp needs a member core, which is a pdes::LpCore");
    static_assert(
        requires(Lp lp) { lp.inputs = 0U; }, "Lp needs a member inputs, which is unsigned");
    LocalMemory& memory = *LocalMemory::mine;
    LocalVector<std::uint32_t> counts(setup.processors);
    toward.reserve(setup.lps());
    for (const std::uint32_t owner : setup.owners) toward.push_back({owner, counts[owner]++, 0});
    lps = memory.make_array<Lp>(counts[processor]);
    for (const auto [source, target] : setup.channels) {
      if (toward[source].processor == processor) {
        auto& output = lps[toward[source].place].core.outputs.emplace_back();
        output.route = toward[target];
        output.is_loop = source == target;
      }
      ++toward[target].input;
    }
    for (LpId id = 0; id < toward.size(); ++id) {
      if (toward[id].processor != processor) continue;
      Lp& lp = lps[toward[id].place];
      lp.inputs = toward[id].input;
      lp.core.id = id;
      lp.core.lookahead = checked_lookahead(model, id);
      if (AnyToAny<M>) lp.core.outputs.resize(1);
      least_lookahead = std::min(least_lookahead, lp.core.lookahead);
    }
  }

  // The LPs' digests and the sums as bytes, which run_protocol() gathers.
  std::string answer(Sums sums) const {
    sums["peak_memory"] = LocalMemory::mine->used();
    std::string bytes;
    wire::put(bytes, static_cast<std::uint32_t>(lps.size()));
    for (const Lp& lp : lps) {
      wire::put(bytes, lp.core.id);
      wire::put(bytes, lp.core.digest());
      lp.core.report(model, sums);
    }
    for (const auto& [name, sum] : sums) {
      wire::put_all(bytes, name);
      wire::put(bytes, sum);
    }
    return bytes;
  }

  const M model;  // a copy in this node's memory
  const Time stop;
  Time least_lookahead = never - 1;  // of these LPs
  std::span<Lp> lps;
  LocalVector<Route> toward;  // where each LP of the whole model lies
};

// Runs `Protocol(setup, transport).run()` on every processor. The counts that it returns are summed
// over the processors, and join the record's result.
template <Model M, class Protocol>
Result run_protocol(const Setup& setup) {
  using Link = Transport<Packet<typename M::Message>>;
  static_assert(std::constructible_from<Protocol, const Setup&, Link&>,
                "the protocol needs a public constructor that takes (const pdes::Setup&, "
                "pdes::Transport<pdes::Packet<Message>>&)");
  static_assert(
      requires(Protocol protocol) { protocol.share.toward; },
      "the protocol needs a public member share, which is a pdes::Share");
  static_assert(
      requires(Protocol protocol) {
        { protocol.run() } -> std::convertible_to<Sums>;
      }, "the protocol needs a public member pdes::Sums run()");
  static_assert(
      requires(Protocol protocol, const Route route, const typename M::Message message) {
        protocol.send(route, Time{}, message);
      }, "the protocol needs a public member send(const pdes::Route&, pdes::Time, const Message&)");
  const std::vector<std::string> answers = Link::run(setup.processors, [&](Link& transport) {
    Protocol protocol(setup, transport);
    RoutedOutput<Protocol>::protocol = &protocol;
    Sums counts = protocol.run();
    return protocol.share.answer(std::move(counts));
  });
  Result result;
  result.is_whole = !answers.empty();
  std::vector<History> histories(setup.lps());
  for (std::string_view bytes : answers) {
    for (auto lps = wire::take<std::uint32_t>(bytes); lps > 0; --lps) {
      const auto id = wire::take<LpId>(bytes);
      histories[id] = wire::take<History>(bytes);
    }
    while (!bytes.empty()) {
      const auto name = wire::take_all<std::string>(bytes);
      result.counts[name] += wire::take<std::uint64_t>(bytes);
    }
  }
  for (const History& history : histories) result.add(history);
  return result;
}

}  // namespace oldiron::pdes
