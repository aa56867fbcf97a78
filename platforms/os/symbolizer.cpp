#include "platforms/os/symbolizer.hpp"

#include <cxxabi.h>
#include <dwarf.h>
#include <elfutils/libdwfl.h>
#include <fmt/format.h>

#include <algorithm>
#include <cstdlib>
#include <cstring>
#include <memory>
#include <span>
#include <utility>
#include <vector>

namespace oldiron::os {
namespace {

constexpr std::size_t deepest_frame = 64;
constexpr pid_t only_thread = 1;

template <class T>
using Malloced = std::unique_ptr<T, decltype(&std::free)>;

struct Frame {
  std::string function;
  std::string file;  // empty without debugging information
  int line = 0;

  // oldiron's own guest sources are compiled under this name.
  bool is_authors() const {
    return !file.empty() && !file.starts_with("/usr/include/") && !file.starts_with("/usr/lib/") &&
           !file.starts_with("/usr/i686") && !file.starts_with("/oldiron/");
  }
  std::string text() const {
    if (file.empty()) return function;
    return fmt::format("{} at {}:{}", function, std::filesystem::path(file).filename().string(),
                       line);
  }
};

struct Stack {
  const AddressSpace& memory;
  const cpu::Registers& registers;
  std::vector<Dwarf_Addr> addresses;
};

// Without template arguments, parameters and the compiler's suffixes.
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

void add_frames(Dwfl_Module* module, Dwarf_Addr address, std::vector<Frame>& frames) {
  const char* symbol = dwfl_module_addrname(module, address);
  Frame& frame = frames.emplace_back();
  frame.function =
      symbol == nullptr ? fmt::format("the code at {:#x}", address) : short_name(symbol);
  Dwfl_Line* line = dwfl_module_getsrc(module, address);
  const char* file = dwfl_lineinfo(line, nullptr, &frame.line, nullptr, nullptr, nullptr);
  if (file == nullptr) return;
  frame.file = file;
  Dwarf_Addr bias = 0;
  if (Dwarf_Die* unit = dwfl_module_addrdie(module, address, &bias)) {
    expand_inlined_calls(unit, address - bias, frames);
  }
}

pid_t next_thread(Dwfl* /*session*/, void* stack, void** thread) {
  return std::exchange(*thread, stack) == nullptr ? only_thread : 0;
}

bool read_word(Dwfl* /*session*/, Dwarf_Addr address, Dwarf_Word* result, void* stack) {
  const AddressSpace& memory = static_cast<Stack*>(stack)->memory;
  std::uint32_t word = 0;
  if (!memory.allows(static_cast<Address>(address), sizeof word, readable)) return false;
  std::memcpy(&word, memory.host() + static_cast<Address>(address), sizeof word);
  *result = word;
  return true;
}

bool set_registers(Dwfl_Thread* thread, void* stack) {
  const cpu::Registers& registers = static_cast<Stack*>(stack)->registers;
  std::array<Dwarf_Word, 9> words{};
  std::copy_n(registers.general.begin(), 8, words.begin());
  words[8] = registers.eip;
  return dwfl_thread_state_registers(thread, 0, words.size(), words.data());
}

int note_frame(Dwfl_Frame* frame, void* stack) {
  std::vector<Dwarf_Addr>& addresses = static_cast<Stack*>(stack)->addresses;
  Dwarf_Addr address = 0;
  if (!dwfl_frame_pc(frame, &address, nullptr)) return DWARF_CB_ABORT;
  addresses.push_back(addresses.empty() ? address : address - 1);  // the call, not what follows it
  return addresses.size() < deepest_frame ? DWARF_CB_OK : DWARF_CB_ABORT;
}

std::vector<Frame> frames_of(const std::filesystem::path& executable, Stack stack) {
  // The usual search for separate debugging files may go out to a server.
  Dwfl_Callbacks files{};
  files.find_debuginfo = [](auto...) { return -1; };
  files.section_address = dwfl_offline_section_address;
  Dwfl_Thread_Callbacks thread{};
  thread.next_thread = next_thread;
  thread.memory_read = read_word;
  thread.set_initial_registers = set_registers;

  const std::unique_ptr<Dwfl, decltype(&dwfl_end)> session(dwfl_begin(&files), dwfl_end);
  Dwfl_Module* module = dwfl_report_elf(session.get(), "guest", executable.c_str(), -1, 0, false);
  dwfl_report_end(session.get(), nullptr, nullptr);
  if (dwfl_attach_state(session.get(), nullptr, only_thread, &thread, &stack)) {
    dwfl_getthread_frames(session.get(), only_thread, note_frame, &stack);
  }
  if (stack.addresses.empty()) stack.addresses.push_back(stack.registers.eip);
  std::vector<Frame> frames;
  for (const Dwarf_Addr address : stack.addresses) add_frames(module, address, frames);
  return frames;
}

}  // namespace

std::string describe_place(const std::filesystem::path& executable, const AddressSpace& memory,
                           const cpu::Registers& registers) {
  const std::vector<Frame> frames = frames_of(executable, {memory, registers, {}});
  auto frame = std::ranges::find_if(frames, &Frame::is_authors);
  if (frame == frames.end()) {
    frame = std::ranges::find_if(frames, [](const Frame& any) { return !any.file.empty(); });
  }
  if (frame == frames.end() || frame == frames.begin()) return "in " + frames.front().text();
  return fmt::format("in {}, called from {}", frame[-1].function, frame->text());
}

}  // namespace oldiron::os
