#pragma once

// What an engine for models of LPs is written with. docs/own-engine.md goes through an example.
//
// An engine's engine.hpp declares, in namespace oldiron::engine:
//
//   template <pdes::Model M>
//   pdes::Result simulate(const M& model, const pdes::Setup& setup);
//
// It must serve exactly the events before setup.stop, each LP's in the order that model.hpp states.
// These are its means, all in namespace oldiron::pdes:
//
//   engine/share.hpp       run_protocol(), and Share: one processor's LPs
//   engine/transport.hpp   packets and reductions, in shared memory or as messages
//   engine/lp_core.hpp     LpCore, through which an LP starts and handles its events
//   engine/event_heap.hpp  pending events, in the order in which they must be served
//   engine/waves.hpp       a reduction for which no processor waits, as for GVT
//   result.hpp             what the record is told
//   oldiron.h              the marks of events, rollbacks and GVT, and the shares of time
//
// An engine for shared memory alone may instead use engine/workers.hpp, shared.hpp and
// tree_barrier.hpp directly.

#include <oldiron/engine/event_heap.hpp>
#include <oldiron/engine/share.hpp>
#include <oldiron/engine/waves.hpp>
