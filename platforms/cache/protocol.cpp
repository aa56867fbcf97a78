#include "platforms/cache/protocol.hpp"

#include <stdexcept>
#include <string>

namespace oldiron::cache {
namespace {

constexpr State I = State::invalid;
constexpr State S = State::shared;
constexpr State E = State::exclusive;
constexpr State M = State::modified;
constexpr Transaction hit = Transaction::none;
constexpr Transaction read = Transaction::read;
constexpr Transaction read_invalidate = Transaction::read_invalidate;
constexpr Transaction invalidate = Transaction::invalidate;
constexpr Reply supply = Reply::supply;
constexpr Reply flush = Reply::supply_and_flush;

// clang-format off
constexpr decltype(Protocol::uses) invalidating_uses{{
    //          read           write
    /* I */ {{{read, E, S}, {read_invalidate, M, M}}},
    /* S */ {{{hit,  S, S}, {invalidate,      M, M}}},
    /* E */ {{{hit,  E, E}, {hit,             M, M}}},
    /* M */ {{{hit,  M, M}, {hit,             M, M}}},
}};

// A modified line moves to its reader, and memory answers for clean lines.
constexpr Protocol symmetry{"symmetry", invalidating_uses, {{
    //          read       read_invalidate  invalidate
    /* I */ {{{I},         {I},             {I}}},
    /* S */ {{{S},         {I},             {I}}},
    /* E */ {{{S},         {I},             {I}}},
    /* M */ {{{I, flush},  {I, supply},     {I}}},
}}};

// The textbook's (Illinois): the owner keeps a copy, and any cache that has a line supplies it.
constexpr Protocol mesi{"mesi", invalidating_uses, {{
    //          read       read_invalidate  invalidate
    /* I */ {{{I},         {I},             {I}}},
    /* S */ {{{S, supply}, {I, supply},     {I}}},
    /* E */ {{{S, supply}, {I, supply},     {I}}},
    /* M */ {{{S, flush},  {I, flush},      {I}}},
}}};
// clang-format on

}  // namespace

const Protocol& protocol_named(std::string_view name) {
  for (const Protocol* protocol : {&symmetry, &mesi}) {
    if (protocol->name == name) return *protocol;
  }
  throw std::invalid_argument("no coherence protocol " + std::string(name));
}

}  // namespace oldiron::cache
