#include "platforms/os/symbolizer.hpp"

#include <elfutils/libdwfl.h>
#include <fmt/format.h>

#include <algorithm>
#include <cstring>
#include <utility>
#include <vector>

#include "platforms/os/symbols.hpp"

namespace oldiron::os {
namespace {

constexpr std::size_t deepest_frame = 64;
constexpr pid_t only_thread = 1;

struct Stack {
  const AddressSpace& memory;
  const cpu::Registers& registers;
  std::vector<Dwarf_Addr> addresses;
};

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
  Dwfl_Thread_Callbacks thread{};
  thread.next_thread = next_thread;
  thread.memory_read = read_word;
  thread.set_initial_registers = set_registers;

  const Symbols symbols(executable);
  if (dwfl_attach_state(symbols.session(), nullptr, only_thread, &thread, &stack)) {
    dwfl_getthread_frames(symbols.session(), only_thread, note_frame, &stack);
  }
  if (stack.addresses.empty()) stack.addresses.push_back(stack.registers.eip);
  std::vector<Frame> frames;
  for (const Dwarf_Addr address : stack.addresses) {
    std::ranges::move(symbols.frames_at(static_cast<Address>(address)), std::back_inserter(frames));
  }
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
