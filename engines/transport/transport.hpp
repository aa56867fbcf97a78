#pragma once

// What the protocols need of a machine: packets between processors, which arrive in order from
// each, and a few operations that all processors do together. Both forms of Transport have:
//
//   run(processors, work)      calls work(transport) on each, and returns their answers to one
//   send(to, packet), flush()  a packet may wait for the flush
//   receive(take), await()     hands over what has come; waits until something has
//   least(value)               over all processors, of one time or of each of several
//   receive_all(take)          after least(): hands over all that was flushed before it
//   timed(body)                from when all are ready until all are done
//   events_between_polls

#ifdef OLDIRON_NODES
#include "engines/transport/nx.hpp"
#else
#include "engines/transport/shared_memory.hpp"
#endif
