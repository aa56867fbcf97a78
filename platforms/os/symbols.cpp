#include "platforms/os/symbols.hpp"

#include <cxxabi.h>
#include <dwarf.h>
#include <elfutils/libdwfl.h>
#include <fmt/format.h>

#include <cstdlib>
#include <cstring>
#include <span>
#include <utility>

namespace oldiron::os {
namespace {

template <class T>
using Malloced = std::unique_ptr<T, decltype(&std::free)>;

Dwarf_Word attribute_of(Dwarf_Die& entry, unsigned name) {
  Dwarf_Attribute attribute;
  Dwarf_Word value = 0;
  dwarf_formudata(dwarf_attr(&entry, name, &attribute), &value);
  return value;
}

// Splits the last frame into the calls that were inlined at this address, innermost first.
void expand_inlined_calls(Dwarf_Die* unit, Dwarf_Addr address, std::vector<Frame>& frames) {
  Dwarf_Die* found = nullptr;
  Dwarf_Files* files = nullptr;
  if (dwarf_getsrcfiles(unit, &files, nullptr) != 0 ||
      dwarf_getscopes(unit, address, &found) <= 0) {
    return;
  }
  const Malloced<Dwarf_Die> innermost(found, std::free);
  const int count = dwarf_getscopes_die(innermost.get(), &found);
  if (count <= 0) return;
  const Malloced<Dwarf_Die> scopes(found, std::free);
  for (Dwarf_Die& scope : std::span(scopes.get(), static_cast<std::size_t>(count))) {
    const char* name = dwarf_diename(&scope);
    if (dwarf_tag(&scope) != DW_TAG_inlined_subroutine || name == nullptr) continue;
    const char* file = dwarf_filesrc(files, attribute_of(scope, DW_AT_call_file), nullptr, nullptr);
    const std::string caller = std::exchange(frames.back().function, short_name(name));
    frames.push_back({caller, file == nullptr ? "" : file,
                      static_cast<int>(attribute_of(scope, DW_AT_call_line))});
  }
}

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
    if (depth == 0 && letter == '.') break;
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

std::vector<Frame> Symbols::frames_at(Address address) const {
  std::vector<Frame> frames(1);
  const char* symbol = dwfl_module_addrname(module_, address);
  frames[0].function =
      symbol == nullptr ? fmt::format("the code at {:#x}", address) : short_name(symbol);
  Dwfl_Line* line = dwfl_module_getsrc(module_, address);
  const char* file = dwfl_lineinfo(line, nullptr, &frames[0].line, nullptr, nullptr, nullptr);
  if (file == nullptr) return frames;
  frames[0].file = file;
  Dwarf_Addr bias = 0;
  if (Dwarf_Die* unit = dwfl_module_addrdie(module_, address, &bias)) {
    expand_inlined_calls(unit, address - bias, frames);
  }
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
