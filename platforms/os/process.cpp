#include "platforms/os/process.hpp"

#include <elf.h>

#include <cstring>

#include "include/oldiron/error.hpp"
#include "platforms/cpu/fault.hpp"
#include "platforms/os/symbolizer.hpp"

namespace oldiron::os {
namespace {

void load_segments(const Executable& program, AddressSpace& memory) {
  for (const Executable::Segment& segment : program.segments) {
    memory.map(segment.address, segment.memory_bytes, segment.permissions | readable);
    const std::span<std::byte> bytes = memory.touch(segment.address, segment.file_bytes, readable);
    std::memcpy(bytes.data(), program.image.data() + segment.file_offset, bytes.size());
  }
}

// The stack that Linux gives a new program. Nothing of the host is on it, not even the program's
// file name, because every byte moves the guest's data in the caches.
Address build_stack(Process& process, const std::vector<std::string>& arguments) {
  Address top = AddressSpace::stack_top;
  process.memory.map(top - AddressSpace::stack_bytes, AddressSpace::stack_bytes,
                     writable | (process.program.executable_stack ? executable : 0));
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

  const Executable& program = process.program;
  words.insert(words.end(), {0, 0});  // the end of the arguments, and an empty environment
  words.insert(words.end(), {AT_PHDR, program.program_headers, AT_PHENT, sizeof(Elf32_Phdr)});
  words.insert(words.end(), {AT_PHNUM, program.program_header_count, AT_ENTRY, program.entry});
  words.insert(words.end(), {AT_PAGESZ, AddressSpace::page_bytes, AT_CLKTCK, 100, AT_SECURE, 0});
  words.insert(words.end(), {AT_RANDOM, push(entropy.data(), sizeof entropy), AT_NULL, 0});
  const std::size_t bytes = words.size() * sizeof(std::uint32_t);
  top -= static_cast<Address>((top - bytes) % 16);
  return push(words.data(), bytes);
}

std::vector<File> first_files(const RunRequest& request, RunResult& result) {
  std::vector<File> files;
  if (request.console_input) {
    const File output = terminal_output(result.console_output);
    files = {terminal_input(*request.console_input), output, output};
  } else {
    files = {terminal_input(0), terminal_output(1), terminal_output(2)};
  }
  if (request.model_input) {
    files.insert(files.end(),
                 {bytes_input(*request.model_input), terminal_output(result.model_output)});
  }
  return files;
}

}  // namespace

Process::Process(const RunRequest& request, RunResult& result, Supervisor& run_supervisor,
                 const cpu::CostModel& costs)
    : supervisor(run_supervisor),
      file(request.executable),
      program(file),
      memory(request.machine.settings.count("memory.size")),
      code({memory.host() + program.text.address, program.text.file_bytes}, program.text.address,
           costs),
      scheduler("scheduler", request.procs),
      sandbox(request.directory),
      files(first_files(request, result)),
      heap_start(static_cast<Address>(AddressSpace::round_up(program.end()))),
      heap_end(heap_start),
      random(static_cast<std::uint32_t>(request.seed ^ request.seed >> 32U)) {
  cpu::Registers registers;
  try {
    load_segments(program, memory);
    registers[cpu::esp] = build_stack(*this, request.arguments);
  } catch (const cpu::Fault& fault) {
    throw InputError(file.filename().string() + ": cannot be loaded: " + fault.what());
  }
  registers.eip = program.entry;
  registers.fpu.set_precision(
      static_cast<unsigned>(std::stoul(request.machine.settings.text("fpu.precision"))));
  scheduler.start(registers);
}

std::string Process::describe_place(const cpu::Registers& registers) const {
  return os::describe_place(file, memory, registers);
}

bool Process::overlaps_text(Address start, std::uint64_t bytes) const {
  const Executable::Segment& text = program.text;
  return start < AddressSpace::round_up(text.address + text.memory_bytes) &&
         AddressSpace::round_up(start + bytes) > text.address;
}

}  // namespace oldiron::os
