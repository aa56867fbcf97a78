// The part of Symbols that names data, down to the element and the member.

#include <dwarf.h>
#include <elfutils/libdwfl.h>
#include <fmt/format.h>

#include <map>

#include "platforms/os/debug_entries.hpp"
#include "platforms/os/symbols.hpp"

namespace oldiron::os {
namespace {

// Bounds the walks, whatever the file holds.
constexpr unsigned deepest_nesting = 32;

// Without typedefs and qualifiers.
std::optional<Dwarf_Die> type_of(Dwarf_Die& entry) {
  Dwarf_Attribute attribute;
  Dwarf_Die type;
  if (dwarf_formref_die(dwarf_attr_integrate(&entry, DW_AT_type, &attribute), &type) == nullptr ||
      dwarf_peel_type(&type, &type) != 0) {
    return {};
  }
  return type;
}

Dwarf_Word size_of(std::optional<Dwarf_Die> type) {
  Dwarf_Word size = 0;
  return type && dwarf_aggregate_size(&*type, &size) == 0 ? size : 0;
}

// A place within a variable, which is narrowed step by step.
struct Part {
  std::string name;
  std::optional<Dwarf_Die> type;
  Dwarf_Word offset = 0;

  void take_element(Dwarf_Word stride) {
    name += fmt::format("[{}]", offset / stride);
    offset %= stride;
  }

  bool enter_array(Dwarf_Die array) {
    type = type_of(array);
    std::vector<Dwarf_Die> ranges = children_of(array);
    std::vector<Dwarf_Word> strides(ranges.size(), size_of(type));
    for (std::size_t inner = ranges.size(); inner-- > 1;) {
      strides[inner - 1] =
          strides[inner] * (number_of(ranges[inner], DW_AT_upper_bound).value_or(0) + 1);
    }
    for (const Dwarf_Word stride : strides) {
      if (stride == 0) return false;
      take_element(stride);
    }
    return true;
  }

  bool enter_member(Dwarf_Die whole) {
    for (Dwarf_Die& member : children_of(whole)) {
      const std::optional<Dwarf_Word> start = number_of(member, DW_AT_data_member_location);
      if (!start || offset - *start >= size_of(type_of(member))) continue;
      // Base classes have no name, and the C++ library's insides say nothing to a user.
      const char* member_name = dwarf_diename(&member);
      if (member_name != nullptr && !std::string_view(member_name).starts_with("_M_")) {
        name += fmt::format(".{}", member_name);
      }
      offset -= *start;
      type = type_of(member);
      return true;
    }
    return false;
  }

  std::string text() {
    for (unsigned depth = 0; type && depth < deepest_nesting; ++depth) {
      const Dwarf_Die whole = *type;
      if (!(dwarf_tag(&*type) == DW_TAG_array_type ? enter_array(whole) : enter_member(whole)))
        break;
    }
    return offset == 0 || size_of(type) == sizeof(double) ? name
                                                          : fmt::format("{}+{}", name, offset);
  }
};

}  // namespace

class Symbols::Variables {
 public:
  explicit Variables(Dwfl_Module* module) {
    Dwarf_Addr bias = 0;
    for (Dwarf_Die* unit = dwfl_module_nextcu(module, nullptr, &bias); unit != nullptr;
         unit = dwfl_module_nextcu(module, unit, &bias)) {
      collect(*unit, 0);
    }
  }

  std::map<Address, Part> by_address;

 private:
  void collect(Dwarf_Die& scope, unsigned depth) {
    for (Dwarf_Die& entry : children_of(scope)) {
      const int tag = dwarf_tag(&entry);
      if (tag == DW_TAG_variable) {
        add(entry);
      } else if (depth < deepest_nesting && (tag == DW_TAG_namespace || tag == DW_TAG_subprogram ||
                                             tag == DW_TAG_lexical_block)) {
        collect(entry, depth + 1);
      }
    }
  }

  void add(Dwarf_Die& variable) {
    Dwarf_Attribute attribute;
    Dwarf_Op* location = nullptr;
    std::size_t steps = 0;
    const char* name = dwarf_diename(&variable);
    if (name != nullptr && dwarf_attr(&variable, DW_AT_location, &attribute) != nullptr &&
        dwarf_getlocation(&attribute, &location, &steps) == 0 && steps == 1 &&
        location->atom == DW_OP_addr && location->number != 0) {
      by_address[static_cast<Address>(location->number)] = {name, type_of(variable)};
    }
  }
};

const Symbols::Variables& Symbols::variables() const {
  if (!variables_) variables_ = std::make_shared<Variables>(module_);
  return *variables_;
}

std::string Symbols::variable_at(Address address) const {
  const auto& known = variables().by_address;
  if (auto next = known.upper_bound(address); next != known.begin()) {
    auto [start, part] = *--next;
    part.offset = address - start;
    if (part.offset < size_of(part.type)) return part.text();
  }
  const std::optional<Symbol> symbol = symbol_at(address);
  if (!symbol || address >= symbol->end) return "";
  return Part{symbol->name, std::nullopt, address - symbol->start}.text();
}

std::string Symbols::pointee_of(Address pointer, std::uint32_t offset) const {
  const auto found = variables().by_address.find(pointer);
  if (found == variables().by_address.end()) return "";
  Part part = found->second;
  if (part.type) part.type = type_of(*part.type);
  part.offset = offset;
  if (const Dwarf_Word stride = size_of(part.type); stride > 0) part.take_element(stride);
  return part.text();
}

std::vector<Address> Symbols::global_pointers() const {
  std::vector<Address> pointers;
  for (auto [address, variable] : variables().by_address) {
    if (variable.type && dwarf_tag(&*variable.type) == DW_TAG_pointer_type) {
      pointers.push_back(address);
    }
  }
  return pointers;
}

}  // namespace oldiron::os
