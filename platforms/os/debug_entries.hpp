#pragma once

// For walking the entries of an executable's debugging information.

#include <dwarf.h>
#include <elfutils/libdw.h>

#include <optional>
#include <vector>

namespace oldiron::os {

inline std::optional<Dwarf_Word> number_of(Dwarf_Die& entry, unsigned name) {
  Dwarf_Attribute attribute;
  Dwarf_Word value = 0;
  if (dwarf_formudata(dwarf_attr_integrate(&entry, name, &attribute), &value) != 0) return {};
  return value;
}

inline std::vector<Dwarf_Die> children_of(Dwarf_Die& entry) {
  std::vector<Dwarf_Die> children;
  Dwarf_Die child;
  for (int end = dwarf_child(&entry, &child); end == 0; end = dwarf_siblingof(&child, &child)) {
    children.push_back(child);
  }
  return children;
}

}  // namespace oldiron::os
