#pragma once

#include <string>
#include <unordered_map>

#include "include/oldiron/record.hpp"
#include "library/observe/profile.hpp"
#include "platforms/os/symbols.hpp"

namespace oldiron::observing {

// Each instruction's function, and the line that its author would look at: of an inlined library
// routine, the line that calls it.
class Places {
 public:
  explicit Places(const os::Symbols& symbols) : symbols_(symbols) {}
  const os::Frame& of(Address address);
  const os::Symbols& symbols() const { return symbols_; }

 private:
  const os::Symbols& symbols_;
  std::unordered_map<Address, os::Frame> known_;
};

// `memory` is the guest's at the end, in which pointers to the heap are looked for.
std::string profile_text(const Profile& profile, Places& places, const os::AddressSpace& memory,
                         const Record& record);
std::string fought_over_lines(const Profile& profile, Places& places,
                              const os::AddressSpace& memory, const Record& record);
std::string callgrind_text(const Profile& profile, Places& places, const Record& record);

// A name from a guest's file must not break a line, or steer a terminal.
std::string printable(std::string name);

}  // namespace oldiron::observing
