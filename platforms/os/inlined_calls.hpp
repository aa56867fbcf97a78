#pragma once

#include <elfutils/libdw.h>

#include <map>
#include <vector>

#include "platforms/os/symbols.hpp"

namespace oldiron::os {

// The calls that were inlined in one compilation unit. libdw would search the whole unit for each
// address, and a profile asks about thousands.
class InlinedCalls {
 public:
  explicit InlinedCalls(Dwarf_Die& unit);

  // Splits the last frame into the calls that were inlined at this address, innermost first.
  void expand(Dwarf_Addr address, std::vector<Frame>& frames) const;

 private:
  static constexpr std::size_t no_call = SIZE_MAX;
  struct Call {
    const char* function;
    const char* file;  // where it was called; may be null
    int line;
    std::size_t caller;
  };

  void collect(Dwarf_Die& scope, std::size_t caller, unsigned depth);
  std::size_t add(Dwarf_Die& entry, std::size_t caller);
  std::size_t innermost_at(Dwarf_Addr address) const;

  Dwarf_Files* files_ = nullptr;
  std::vector<Call> calls_;
  std::map<Dwarf_Addr, std::size_t> innermost_from_{{0, no_call}};
};

}  // namespace oldiron::os
