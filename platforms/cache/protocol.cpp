#include "platforms/cache/protocol.hpp"

#include <stdexcept>
#include <string>

namespace oldiron::cache {
namespace {

constexpr State I = State::invalid;
constexpr State S = State::shared;
constexpr State E = State::exclusive;
constexpr State M = State::modified;
constexpr State O = State::owned;
constexpr Transaction hit = Transaction::none;
constexpr Transaction read = Transaction::read;
constexpr Transaction read_invalidate = Transaction::read_invalidate;
constexpr Transaction invalidate = Transaction::invalidate;
constexpr Transaction update = Transaction::update;
constexpr Transaction write_through = Transaction::write_through;
constexpr Reply supply = Reply::supply;
constexpr Reply flush = Reply::supply_and_flush;

// Each table gives what a processor's accesses do, and then what snooped transactions do. It
// leaves out the states and transactions that its protocol never reaches.
// clang-format off
constexpr decltype(Protocol::uses) invalidating_uses{{
    //          read           write
    /* I */ {{{read, E, S}, {read_invalidate, M, M}}},
    /* S */ {{{hit,  S, S}, {invalidate,      M, M}}},
    /* E */ {{{hit,  E, E}, {hit,             M, M}}},
    /* M */ {{{hit,  M, M}, {hit,             M, M}}},
    /* O */ {{{hit,  O, O}, {invalidate,      M, M}}},
}};

// A modified line moves to its reader, and memory answers for clean lines.
constexpr Protocol symmetry{"symmetry", invalidating_uses, {{
    //          read       read_invalidate  invalidate
    /* I */ {},
    /* S */ {{{S},         {I},             {I}}},
    /* E */ {{{S},         {I},             {I}}},
    /* M */ {{{I, flush},  {I, supply},     {I}}},
}}};

// A write to a shared line reads it again.
constexpr Protocol msi{.name = "msi", .uses = {{
    //          read           write
    /* I */ {{{read, S, S}, {read_invalidate, M, M}}},
    /* S */ {{{hit,  S, S}, {read_invalidate, M, M}}},
    /* E */ {},
    /* M */ {{{hit,  M, M}, {hit,             M, M}}},
}}, .snoops = {{
    //          read       read_invalidate
    /* I */ {},
    /* S */ {{{S},         {I}}},
    /* E */ {},
    /* M */ {{{S, flush},  {I, flush}}},
}}, .counts_transfers = false};

// The textbook's (Illinois): the owner keeps a copy, and any cache that has a line supplies it.
constexpr Protocol mesi{"mesi", invalidating_uses, {{
    //          read       read_invalidate  invalidate
    /* I */ {},
    /* S */ {{{S, supply}, {I, supply},     {I}}},
    /* E */ {{{S, supply}, {I, supply},     {I}}},
    /* M */ {{{S, flush},  {I, flush},      {I}}},
}}};

// A dirty line is shared without being written to memory.
constexpr Protocol moesi{"moesi", invalidating_uses, {{
    //          read       read_invalidate  invalidate
    /* I */ {},
    /* S */ {{{S},         {I},             {I}}},
    /* E */ {{{S, supply}, {I, supply},     {I}}},
    /* M */ {{{O, supply}, {I, supply},     {I}}},
    /* O */ {{{O, supply}, {I, supply},     {I}}},
}}};

// Writes update the other copies, and the last writer owns the line.
constexpr Protocol dragon{.name = "dragon", .uses = {{
    //          read           write
    /* I */ {{{read, E, S}, {read,   M, S, update}}},
    /* S */ {{{hit,  S, S}, {update, M, O}}},
    /* E */ {{{hit,  E, E}, {hit,    M, M}}},
    /* M */ {{{hit,  M, M}, {hit,    M, M}}},
    /* O */ {{{hit,  O, O}, {update, M, O}}},
}}, .snoops = {{
    //          read               update
    /* I */ {},
    /* S */ {{{S},         {}, {}, {S}}},
    /* E */ {{{S},         {}, {}, {S}}},
    /* M */ {{{O, supply}, {}, {}, {S}}},
    /* O */ {{{O, supply}, {}, {}, {S}}},
}}, .counts_transfers = false};

// Every write goes to memory and invalidates other copies. A write miss brings in no line.
constexpr Protocol writing_through{"write-through", {{
    //          read           write
    /* I */ {{{read, S, S}, {write_through, I, I}}},
    /* S */ {{{hit,  S, S}, {write_through, S, S}}},
}}, {{
    //         read            write_through
    /* I */ {},
    /* S */ {{{S}, {}, {}, {}, {I}}},
}}};
// clang-format on

}  // namespace

const Protocol& protocol_named(std::string_view name) {
  for (const Protocol* protocol : {&symmetry, &msi, &mesi, &moesi, &dragon, &writing_through}) {
    if (protocol->name == name) return *protocol;
  }
  throw std::invalid_argument("no coherence protocol " + std::string(name));
}

}  // namespace oldiron::cache
