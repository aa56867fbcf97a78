#include "platforms/os/inlined_calls.hpp"

#include <utility>

#include "platforms/os/debug_entries.hpp"

namespace oldiron::os {
namespace {

// Bounds the walk, whatever the file holds. Each inlined call and each block in it is a level.
constexpr unsigned deepest_scope = 128;

}  // namespace

InlinedCalls::InlinedCalls(Dwarf_Die& unit) {
  if (dwarf_getsrcfiles(&unit, &files_, nullptr) == 0) collect(unit, no_call, 0);
}

void InlinedCalls::collect(Dwarf_Die& scope, std::size_t caller, unsigned depth) {
  if (depth == deepest_scope) return;
  for (Dwarf_Die& entry : children_of(scope)) {
    const int tag = dwarf_tag(&entry);
    // A lambda's code is described within the function that it stands in, but lies apart.
    std::size_t within = tag == DW_TAG_subprogram ? no_call : caller;
    if (tag == DW_TAG_inlined_subroutine) within = add(entry, caller);
    collect(entry, within, depth + 1);
  }
}

// Callers come first, so each call takes its addresses over from its caller.
std::size_t InlinedCalls::add(Dwarf_Die& entry, std::size_t caller) {
  const char* function = dwarf_diename(&entry);
  if (function == nullptr) return caller;
  calls_.push_back(
      {function,
       dwarf_filesrc(files_, number_of(entry, DW_AT_call_file).value_or(0), nullptr, nullptr),
       static_cast<int>(number_of(entry, DW_AT_call_line).value_or(0)), caller});
  Dwarf_Addr base = 0;
  Dwarf_Addr start = 0;
  Dwarf_Addr end = 0;
  for (std::ptrdiff_t next = 0; (next = dwarf_ranges(&entry, next, &base, &start, &end)) > 0;) {
    if (start >= end) continue;
    const std::size_t afterwards = innermost_at(end);
    innermost_from_.erase(innermost_from_.lower_bound(start), innermost_from_.lower_bound(end));
    innermost_from_[start] = calls_.size() - 1;
    innermost_from_[end] = afterwards;
  }
  return calls_.size() - 1;
}

std::size_t InlinedCalls::innermost_at(Dwarf_Addr address) const {
  return std::prev(innermost_from_.upper_bound(address))->second;
}

void InlinedCalls::expand(Dwarf_Addr address, std::vector<Frame>& frames) const {
  for (std::size_t index = innermost_at(address); index != no_call; index = calls_[index].caller) {
    const Call& call = calls_[index];
    const std::string caller = std::exchange(frames.back().function, short_name(call.function));
    frames.push_back({caller, call.file == nullptr ? "" : call.file, call.line});
  }
}

}  // namespace oldiron::os
