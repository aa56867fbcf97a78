#include "platforms/os/process.hpp"

#include <elf.h>

#include <cstring>
#include <utility>

#include "include/oldiron/error.hpp"
#include "platforms/cpu/fault.hpp"
#include "platforms/os/symbolizer.hpp"

namespace oldiron::os {
namespace {

// The stack that Linux gives a new program. Nothing of the host is on it, not even the program's
// file name, because every byte moves the guest's data in the caches.
Address build_stack(Process& process, const std::vector<std::string>& arguments) {
  Address top = AddressSpace::stack_top;
  process.memory.map(top - AddressSpace::stack_bytes, AddressSpace::stack_bytes,
                     writable | (process.application.program.executable_stack ? executable : 0));
  const auto push = [&](const void* bytes, std::size_t size) {
    top -= static_cast<Address>(size);
    std::memcpy(process.memory.touch(top, static_cast<Address>(size), writable).data(), bytes,
                size);
    return top;
  };
  std::vector<std::uint32_t> words{static_cast<std::uint32_t>(arguments.size() + 1)};
  words.push_back(push("guest", sizeof "guest"));
  for (const std::string& word : arguments) words.push_back(push(word.c_str(), word.size() + 1));
  std::array<std::uint32_t, 4> entropy{};
  for (std::uint32_t& word : entropy) word = static_cast<std::uint32_t>(process.random());

  const Executable& program = process.application.program;
  words.insert(words.end(), {0, 0});  // the end of the arguments, and an empty environment
  words.insert(words.end(), {AT_PHDR, program.program_headers, AT_PHENT, sizeof(Elf32_Phdr)});
  words.insert(words.end(), {AT_PHNUM, program.program_header_count, AT_ENTRY, program.entry});
  words.insert(words.end(), {AT_PAGESZ, AddressSpace::page_bytes, AT_CLKTCK, 100, AT_SECURE, 0});
  words.insert(words.end(), {AT_RANDOM, push(entropy.data(), sizeof entropy), AT_NULL, 0});
  const std::size_t bytes = words.size() * sizeof(std::uint32_t);
  top -= static_cast<Address>((top - bytes) % 16);
  return push(words.data(), bytes);
}

}  // namespace

Process::Process(Application& its_application, Supervisor& run_supervisor, unsigned index,
                 unsigned processors)
    : application(its_application),
      supervisor(run_supervisor),
      number(index),
      on_exit([this](int status) { supervisor.guest_exited(status); }),
      memory(application.request.machine.settings.count("memory.size")),
      scheduler(index, processors),
      files(application.first_files(index)),
      heap_start(static_cast<Address>(AddressSpace::round_up(application.program.end()))),
      heap_end(heap_start),
      random(
          static_cast<std::uint32_t>(application.request.seed ^ application.request.seed >> 32U) +
          index * 0x9e3779b9U) {
  cpu::Registers registers;
  try {
    application.load_into(memory);
    registers[cpu::esp] = build_stack(*this, application.request.arguments);
  } catch (const cpu::Fault& fault) {
    throw InputError(application.request.executable.filename().string() +
                     ": cannot be loaded: " + fault.what());
  }
  registers.eip = application.program.entry;
  registers.fpu.set_precision(static_cast<unsigned>(
      std::stoul(application.request.machine.settings.text("fpu.precision"))));
  scheduler.start(registers);
}

void Process::exit(int status) {
  if (!std::exchange(exited, true)) on_exit(status);
}

std::string Process::describe_place(const cpu::Registers& registers) const {
  return os::describe_place(application.request.executable, memory, registers);
}

bool Process::overlaps_text(Address start, std::uint64_t bytes) const {
  const Executable::Segment& text = application.program.text;
  return start < AddressSpace::round_up(text.address + text.memory_bytes) &&
         AddressSpace::round_up(start + bytes) > text.address;
}

}  // namespace oldiron::os
