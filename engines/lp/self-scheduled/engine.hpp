#pragma once

// The synchronous simulator of Konas and Yew 1995. In each step, the processors run the LPs that
// have been activated for one time, and then wait at a barrier that finds the next.

#include <vector>

#include <oldiron/engine/lp_core.hpp>
#include <oldiron/engine/workers.hpp>
#include <oldiron/result.hpp>
#include "input_queue.hpp"
#include "scheduler.hpp"

namespace oldiron::self_scheduled {

inline Queue queue_named(const std::string& name) {
  if (name == "static") return Queue::unbalanced;
  if (name == "search") return Queue::search;
  return name == "combining" ? Queue::combining : Queue::two_list;
}

template <pdes::Model M>
class Simulator {
 public:
  Simulator(const M& model, const pdes::Setup& setup) : model_(model), setup_(setup) {
    for (unsigned id = 0; id < setup.processors; ++id) {
      pdes::LocalMemory& memory = pdes::LocalMemory::on(id);
      workers_.push_back(memory.make<Worker>(memory, id, setup));
    }
    for (Worker* worker : workers_) {
      for (Worker* peer : workers_) worker->scheduler.add_peer(peer->scheduler);
    }
    build_lps(model);
  }

  void run_processor(unsigned id) {
    Worker& worker = *(running_ = workers_[id]);
    const M model(setup_);  // a copy in this node's memory
    const Time stop = setup_.stop;
    for (pdes::LpId lp = 0; lp < lps_.size(); ++lp) {
      if (setup_.owners[lp] == id) lps_[lp]->clock = lps_[lp]->core.start(model);
    }
    pdes::timed_together([&] {
      for (Time now = 0; (now = worker.scheduler.end_step()) < stop;) {
        oldiron_mark_gvt(now);
        worker.scheduler.run_step(
            [&](void* lp) { simulate(*static_cast<Lp*>(lp), now, model, worker); });
      }
      oldiron_set_activity(OLDIRON_WORK);
    });
  }

  pdes::Result result() const {
    pdes::Result result;
    for (const Lp* lp : lps_) {
      if (lp->events.first_time() < setup_.stop)
        pdes::reject_model(lp->core.id, "has lost an activation");
      result.add(model_, lp->core);
    }
    for (const Worker* worker : workers_) {
      result.counts["run_at_home"] += worker->run_at_home;
      result.counts["run_away"] += worker->run_away;
      result.counts["lists_examined"] += worker->scheduler.lists_examined;
    }
    result.counts["steps"] = workers_[0]->scheduler.steps - 1;
    return result;
  }

 private:
  using Message = typename M::Message;
  struct Lp;
  struct Output;

  struct alignas(pdes::cache_line) Worker {
    Worker(pdes::LocalMemory& its_memory, unsigned id, const pdes::Setup& setup)
        : memory(its_memory),
          scheduler(memory, id, setup.processors, queue_named(setup.text("scheduler.queue"))),
          follows_threads(setup.text("scheduler.affinity") == "thread") {}

    pdes::LocalMemory& memory;
    Scheduler scheduler;
    bool follows_threads;
    std::span<Output> toward;  // each LP, for a model without channels
    std::uint32_t run_at_home = 0;
    std::uint32_t run_away = 0;
  };

  struct Output {
    Lp* target;
    pdes::LocalMemory* memory;  // the target's home's
    std::uint16_t home;
    std::uint16_t input;
    bool is_loop;
    Time latest = 0;
    typename InputQueue<Message>::Event* finger = nullptr;  // the last that it sent
    Time finger_time = 0;

    unsigned lps() const { return running_->toward.size(); }
    Output toward(pdes::LpId to, pdes::LpId from) const {
      Output output = running_->toward[to];
      output.input = static_cast<std::uint16_t>(from);
      return output;
    }

    void send(Time time, const Message& message) {
      Lp* const lp = target;
      Worker& worker = *running_;
      const bool still_helps = worker.scheduler.now() < finger_time && finger_time < time;
      auto* event = still_helps ? finger : nullptr;
      const bool activates = lp->events.add(time, input, message, event, *memory);
      finger = event;
      finger_time = time;
      if (!activates) return;
      oldiron_set_activity(OLDIRON_SEARCH);
      worker.scheduler.activate(lp, time,
                                worker.follows_threads ? lp->last_processor.load() : home);
      oldiron_set_activity(OLDIRON_WORK);
    }
  };

  struct alignas(pdes::cache_line) Lp {
    InputQueue<Message> events;
    pdes::Shared<unsigned> last_processor;
    unsigned home = 0;
    Time clock = 0;
    pdes::LpCore<M, Output, std::span<Output>> core;
  };

  void build_lps(const M& model) {
    std::vector<unsigned> outputs(setup_.lps(), pdes::AnyToAny<M> ? 1 : 0);
    for (const auto [source, target] : setup_.channels) ++outputs[source];
    for (pdes::LpId id = 0; id < setup_.lps(); ++id) {
      const unsigned home = setup_.owners[id];
      pdes::LocalMemory& memory = workers_[home]->memory;
      Lp& lp = *lps_.emplace_back(memory.make<Lp>());
      lp.last_processor.store(lp.home = home);
      lp.core.id = id;
      lp.core.lookahead = pdes::checked_lookahead(model, id);
      lp.core.outputs = memory.make_array<Output>(std::exchange(outputs[id], 0));
    }
    std::vector<unsigned> inputs(setup_.lps());
    for (const auto [source, target] : setup_.channels) {
      lps_[source]->core.outputs[outputs[source]++] =
          output_to(target, inputs[target]++, source == target);
    }
    if constexpr (pdes::AnyToAny<M>) {
      for (Worker* worker : workers_) {
        worker->toward = worker->memory.template make_array<Output>(lps_.size());
        for (pdes::LpId id = 0; id < lps_.size(); ++id)
          worker->toward[id] = output_to(id, id, false);
      }
    }
  }

  Output output_to(pdes::LpId target, unsigned input, bool is_loop) const {
    if (input > UINT16_MAX) pdes::reject_model(target, "has more than 65536 inputs");
    const unsigned home = setup_.owners[target];
    return {lps_[target], &workers_[home]->memory, static_cast<std::uint16_t>(home),
            static_cast<std::uint16_t>(input), is_loop};
  }

  static void simulate(Lp& lp, Time now, const M& model, Worker& worker) {
    oldiron_set_activity(OLDIRON_WORK);
    ++(lp.home == worker.scheduler.id ? worker.run_at_home : worker.run_away);
    if (worker.follows_threads) lp.last_processor.store(worker.scheduler.id);
    const auto* event = lp.events.take(now);
    if (event == nullptr) pdes::reject_model(lp.core.id, "has been activated twice");
    for (; event != nullptr; event = event->next) {
      oldiron_mark_event(lp.core.id, now);
      lp.clock = lp.core.handle(model, event->input, now, std::max(lp.clock, now), event->message);
    }
    oldiron_set_activity(OLDIRON_SEARCH);
  }

  static inline thread_local Worker* running_ = nullptr;

  const M& model_;
  const pdes::Setup& setup_;
  std::vector<Worker*> workers_;
  std::vector<Lp*> lps_;
};

template <pdes::Model M>
pdes::Result simulate(const M& model, const pdes::Setup& setup) {
  Simulator<M> simulator(model, setup);
  pdes::on_all_processors(setup.processors, [&](unsigned id) { simulator.run_processor(id); });
  return simulator.result();
}

}  // namespace oldiron::self_scheduled

namespace oldiron::engine {
using self_scheduled::simulate;
}
