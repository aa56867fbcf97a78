#include "platforms/os/symbols.hpp"

#include <cxxabi.h>
#include <elfutils/libdwfl.h>
#include <fmt/format.h>

#include <cstdlib>
#include <cstring>

#include "platforms/os/inlined_calls.hpp"

namespace oldiron::os {
namespace {

template <class T>
using Malloced = std::unique_ptr<T, decltype(&std::free)>;

// The usual search for separate debugging files may go out to a server.
constexpr Dwfl_Callbacks no_other_files{.find_debuginfo = [](auto...) { return -1; },
                                        .section_address = dwfl_offline_section_address};

}  // namespace

std::string short_name(const char* symbol) {
  const Malloced<char> demangled(std::string_view(symbol).starts_with("_Z")
                                     ? abi::__cxa_demangle(symbol, nullptr, nullptr, nullptr)
                                     : nullptr,
                                 std::free);
  const std::string_view full = demangled ? demangled.get() : symbol;
  if (full.find("operator") != std::string_view::npos) return std::string(full);
  std::string name;
  int depth = 0;
  for (const char letter : full) {
    if (letter == '<' || letter == '(' || letter == '[') ++depth;
    if (depth == 0 && letter == '.' && !full.starts_with("__x86.")) break;
    if (depth == 0) name += letter;
    if (letter == '>' || letter == ')' || letter == ']') --depth;
  }
  if (name.ends_with(' ')) name.pop_back();
  if (name.ends_with(" const")) name.resize(name.size() - std::strlen(" const"));
  name.erase(0, name.rfind(' ') + 1);
  return name.erase(0, name.find_first_not_of(':'));
}

// oldiron's own guest sources are compiled under the last of these names.
bool Frame::is_authors() const {
  return !file.empty() && !file.starts_with("/usr/include/") && !file.starts_with("/usr/lib/") &&
         !file.starts_with("/usr/i686") && !file.starts_with("/oldiron/");
}

std::string Frame::text() const {
  if (file.empty()) return function;
  return fmt::format("{} at {}:{}", function, std::filesystem::path(file).filename().string(),
                     line);
}

Symbols::Symbols(const std::filesystem::path& executable)
    : session_(dwfl_begin(&no_other_files)),
      module_(dwfl_report_elf(session_, "guest", executable.c_str(), -1, 0, false)) {
  dwfl_report_end(session_, nullptr, nullptr);
}

Symbols::~Symbols() { dwfl_end(session_); }

// libdw reads through the whole symbol table for each address, so its answers are kept.
std::optional<Symbols::Symbol> Symbols::symbol_at(Address address) const {
  if (const auto known = found_by_end_.upper_bound(address);
      known != found_by_end_.end() && known->second.start <= address) {
    return known->second;
  }
  Dwarf_Addr first = 0;
  Dwarf_Addr end = 0;
  dwfl_module_info(module_, nullptr, &first, &end, nullptr, nullptr, nullptr, nullptr);
  if (address < first || address >= end) return std::nullopt;
  GElf_Off offset = 0;
  GElf_Sym entry;
  const char* name =
      dwfl_module_addrinfo(module_, address, &offset, &entry, nullptr, nullptr, nullptr);
  if (name == nullptr) return std::nullopt;
  const Address start = address - static_cast<Address>(offset);
  Symbol symbol{short_name(name), start, start + entry.st_size};
  if (address < symbol.end) found_by_end_[symbol.end] = symbol;
  return symbol;
}

std::vector<Frame> Symbols::frames_at(Address address) const {
  std::vector<Frame> frames(1);
  const std::optional<Symbol> symbol = symbol_at(address);
  frames[0].function = symbol ? symbol->name : fmt::format("the code at {:#x}", address);
  Dwarf_Addr bias = 0;
  Dwarf_Die* unit = dwfl_module_addrdie(module_, address, &bias);
  // libdw gives a unit, and a line, to library code that lies between the unit's functions too.
  if (unit == nullptr || dwarf_haspc(unit, address - bias) <= 0) return frames;
  Dwfl_Line* line = dwfl_module_getsrc(module_, address);
  const char* file = dwfl_lineinfo(line, nullptr, &frames[0].line, nullptr, nullptr, nullptr);
  if (file == nullptr) return frames;
  frames[0].file = file;
  std::shared_ptr<InlinedCalls>& calls = inlined_by_unit_[dwarf_dieoffset(unit)];
  if (!calls) calls = std::make_shared<InlinedCalls>(*unit);
  calls->expand(address - bias, frames);
  if (const char* folder = dwfl_line_comp_dir(line)) {
    for (Frame& frame : frames) {
      if (!frame.file.empty())
        frame.file = (std::filesystem::path(folder) / frame.file).lexically_normal();
    }
  }
  return frames;
}

std::optional<Address> Symbols::function_named(const std::string& name) const {
  for (int index = dwfl_module_getsymtab(module_) - 1; index > 0; --index) {
    GElf_Sym symbol;
    const char* found = dwfl_module_getsym(module_, index, &symbol, nullptr);
    if (found != nullptr && found == name && GELF_ST_TYPE(symbol.st_info) == STT_FUNC) {
      return static_cast<Address>(symbol.st_value);
    }
  }
  return std::nullopt;
}

}  // namespace oldiron::os
