// What a guest controls: its executable, and its system calls. SystemC's kernel is never started.

#include <elf.h>
#include <sys/stat.h>

#include <csignal>
#include <cstdlib>

#include "base/files.hpp"
#include "base/text.hpp"
#include "platforms/cpu/fault.hpp"
#include "platforms/os/symbols.hpp"
#include "platforms/os/system_call.hpp"
#include "platforms/processor/processor_settings.hpp"
#include "tests/fuzz/target.hpp"

namespace oldiron::fuzz {
namespace {

namespace fs = std::filesystem;
using os::Address;

const Machine& small_machine() {
  static const Machine machine = [] {
    Machine symmetry = load_machine("symmetry");
    symmetry.settings.set("memory.size", "1MiB");
    return symmetry;
  }();
  return machine;
}

const cpu::CostModel& costs() {
  static const cpu::I386Costs table = os::i386_costs(small_machine().settings);
  return table;
}

struct LoadedGuest {
  LoadedGuest(const fs::path& executable, const fs::path& folder)
      : request{.machine = small_machine(),
                .executable = executable,
                .directory = folder,
                .console_input = "a line\nand a half",
                .model_inputs = {"a model"}} {
    process.on_exit = [](int /*status*/) {};
  }

  RunRequest request;
  RunResult result;
  Probes probes;
  Supervisor supervisor{probes};
  os::Application application{{request, result, supervisor, probes}, costs()};
  os::Process process{application, supervisor, 0, 2};
};

void look_up_symbols(const fs::path& file, const os::Executable& program) {
  constexpr Address bytes_looked_at = 96;
  const os::Symbols symbols(file);
  symbols.function_named("_start");
  for (const Address pointer : symbols.global_pointers()) symbols.pointee_of(pointer, 20);
  for (Address offset = 0; offset < bytes_looked_at; offset += 12) {
    for (const os::Frame& frame : symbols.frames_at(program.entry + offset)) frame.text();
    symbols.variable_at(program.segments.back().address + offset);
  }
}

void executable_file(std::string_view input) {
  const fs::path file = saved_as("guest", input);
  LoadedGuest guest(file, scratch_folder());
  const os::Executable& program = guest.application.program;
  const os::AddressSpace& memory = guest.process.memory;
  for (const os::Executable::Segment& segment : program.segments) {
    const std::string_view loaded(reinterpret_cast<char*>(memory.host() + segment.address),
                                  segment.file_bytes);
    require(loaded == input.substr(segment.file_offset, segment.file_bytes),
            "memory holds each segment as the file has it");
  }
  require(memory.allows(program.entry, 1, os::executable), "the entry point can be executed");
  guest.application.code.find(program.entry);
  guest.process.describe_place(guest.process.scheduler.threads().front().registers);
  look_up_symbols(file, program);
}

// The guest's folder, and beside it one that links lead to and that no call may reach.
class Folders {
 public:
  Folders() {
    fs::remove_all(inside);
    fs::create_directories(inside / "folder");
    saved_as("inside/file", "some bytes to read\n");
    fs::create_symlink("../file", inside / "folder/link");
    fs::create_symlink("loop", inside / "loop");
    fs::create_symlink("../outside", inside / "up");
    fs::create_symlink(secret_, inside / "away");
    if (fs::create_directory(secret_.parent_path())) {
      saved_as("outside/secret", std::string(secret_bytes, 's'));
    }
  }

  void check_nothing_escaped(const os::Process& process) const {
    for (const os::File& file : process.files) {
      require(!file || file->status().bytes != secret_bytes, "no file outside is opened");
    }
    require(fs::file_size(secret_) == secret_bytes &&
                std::distance(fs::directory_iterator(secret_.parent_path()), {}) == 1,
            "nothing outside is changed");
  }

  const fs::path inside = scratch_folder() / "inside";

 private:
  static constexpr std::size_t secret_bytes = 73'939;

  const fs::path secret_ = scratch_folder() / "outside/secret";
};

// Makes a call for each line: its number, then its arguments. An argument is a number, `$` for the
// last result, `@` for a buffer, `{1,2}` for the address of these words, or else that of its text.
class Caller {
 public:
  explicit Caller(os::Process& process) : process_(process) {}

  void call(const std::string& line) {
    os::Thread& thread = next_thread();
    const std::vector<std::string> words = split(line, ' ');
    constexpr std::array order{cpu::eax, cpu::ebx, cpu::ecx, cpu::edx,
                               cpu::esi, cpu::edi, cpu::ebp};
    for (std::size_t i = 0; i < order.size(); ++i) {
      thread.registers[order.at(i)] = i < words.size() ? value_of(words[i]) : 0;
    }
    const bool keeps_offsets = is_positioned(thread.registers[cpu::eax]);
    const std::vector<std::int64_t> before =
        keeps_offsets ? offsets() : std::vector<std::int64_t>();
    const std::size_t threads = process_.scheduler.threads().size();
    os::SystemCall(process_, thread).perform();
    if (process_.scheduler.threads().size() >= threads) result_ = thread.registers[cpu::eax];
    require(!keeps_offsets || offsets() == before, "a call with a position moves no file's offset");
  }

 private:
  static constexpr Address buffer = os::AddressSpace::stack_top - 0x20000;

  // pread64, pwrite64 and mmap2.
  static bool is_positioned(std::uint32_t call) {
    return call == 180 || call == 181 || call == 192;
  }

  std::vector<std::int64_t> offsets() const {
    std::vector<std::int64_t> all;
    for (const os::File& file : process_.files) {
      if (file && S_ISREG(file->status().mode)) all.push_back(file->seek(0, SEEK_CUR));
    }
    return all;
  }

  // The processors take turns. Time stands still, so if all threads wait, one is woken.
  os::Thread& next_thread() {
    os::Scheduler& scheduler = process_.scheduler;
    if (scheduler.running_on(0) == nullptr && scheduler.running_on(1) == nullptr) {
      os::Thread& first = scheduler.threads().front();
      require(first.state == os::Thread::State::blocked, "no thread is ready while none runs");
      scheduler.wake(first, first.wait.result_at_deadline);
    }
    turn_ = scheduler.running_on(1 - turn_) != nullptr ? 1 - turn_ : turn_;
    os::Thread& thread = *scheduler.running_on(turn_);
    if (thread.signals.due()) os::deliver_signal(process_, thread);
    return thread;
  }

  std::uint32_t value_of(const std::string& word) {
    if (word == "$") return result_;
    if (word == "@") return buffer;
    if (word.starts_with('{')) {
      std::string bytes;
      for (const std::string& item : split(word.substr(1, word.find('}') - 1), ',')) {
        const std::uint32_t value = item.starts_with('{') ? 0 : value_of(item);
        bytes.append(reinterpret_cast<const char*>(&value), sizeof value);
      }
      return store(bytes);
    }
    char* end = nullptr;
    const auto number = static_cast<std::uint32_t>(std::strtoll(word.c_str(), &end, 0));
    if (end != word.c_str()) return number;
    // The host's absolute paths are moved into the scratch folder, where an escape would show.
    const bool is_moved = word.starts_with('/') && !word.starts_with(os::Sandbox::guest_root) &&
                          !word.starts_with("/dev/std") && !os::device(word, process_.random);
    return store((is_moved ? scratch_folder().string() : "") + word + '\0');
  }

  Address store(std::string_view bytes) {
    const auto size = static_cast<std::uint32_t>(bytes.size());
    free_ -= size;
    std::memcpy(process_.memory.touch(free_, size, os::writable).data(), bytes.data(), size);
    return free_;
  }

  os::Process& process_;
  Address free_ = buffer;
  std::uint32_t result_ = 0;
  unsigned turn_ = 0;
};

// A header and one segment, whose code is never run.
fs::path smallest_executable() {
  constexpr Address start = 0x08048000;
  struct {
    Elf32_Ehdr file;
    Elf32_Phdr segment;
  } image{};
  image.file = {.e_ident = {ELFMAG0, 'E', 'L', 'F', ELFCLASS32, ELFDATA2LSB, EV_CURRENT},
                .e_type = ET_EXEC,
                .e_machine = EM_386,
                .e_version = EV_CURRENT,
                .e_entry = start,
                .e_phoff = sizeof image.file,
                .e_phentsize = sizeof image.segment,
                .e_phnum = 1};
  image.segment = {PT_LOAD, 0, start, start, sizeof image, sizeof image, PF_R | PF_X, 0};
  return saved_as("caller", {reinterpret_cast<const char*>(&image), sizeof image});
}

void make_calls(std::string_view input) {
  static const fs::path executable = smallest_executable();
  const Folders folders;
  LoadedGuest guest(executable, folders.inside);
  os::Process& process = guest.process;
  Caller caller(process);
  try {
    for (const std::string& line : split(input, '\n')) {
      if (process.exited) break;
      if (line.empty() || line.starts_with('#')) continue;
      caller.call(line);
      folders.check_nothing_escaped(process);
    }
  } catch (const cpu::Fault& fault) {
    require(*fault.what() != '\0', "a fault has a diagnosis");
  }
  const os::Executable& program = guest.application.program;
  require(process.memory.allows(program.entry, 1, os::executable) &&
              !process.memory.allows(program.entry, 1, os::writable) &&
              std::memcmp(process.memory.host() + program.entry, program.image.data(),
                          program.image.size()) == 0,
          "the text never changes");
  require(process.memory.free_bytes() <= process.memory.memory_bytes(), "memory is accounted for");
}

void system_calls(std::string_view input) {
  std::signal(SIGXFSZ, SIG_IGN);  // as in a run
  const auto open_descriptors = [] {
    return std::distance(fs::directory_iterator("/proc/self/fd"), {});
  };
  const auto before = open_descriptors();
  make_calls(input);
  require(open_descriptors() == before, "all of the host's descriptors are closed");
}

}  // namespace

Targets guest_targets() {
  return {{"executable", executable_file}, {"system-calls", system_calls}};
}

}  // namespace oldiron::fuzz
