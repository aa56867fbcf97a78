#pragma once

// What the protocols need of a machine: packets between processors, which arrive in order from
// each, and a few operations that all processors do together. Both forms of Transport have:
//
//   id, processors
//   run(processors, work)      calls work(transport) on each, and returns their answers to the
//   first send(to, packet), flush()  a packet may wait in a buffer until the flush receive(take)
//   calls take(packet) for each that has arrived await()                    blocks until a packet
//   has arrived least(time), least(times)  a barrier, and the minimum over all processors; that of
//   several
//                              times is a list, which lasts until the next least()
//   receive_all(take)          after least(): receives all that was flushed before it
//   timed(body)                the timed region, from when all are ready until all are done
//   events_between_polls       how often a receive() is worth its cost
//
// All processors must call least(), receive_all() and timed() in the same order. OLDIRON_NODES is
// defined for a machine that passes messages.

#ifdef OLDIRON_NODES
#include <oldiron/engine/nx_transport.hpp>
#else
#include <oldiron/engine/shared_memory_transport.hpp>
#endif
