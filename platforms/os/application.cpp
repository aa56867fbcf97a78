#include "platforms/os/application.hpp"

#include <sys/mman.h>

#include <cstring>

namespace oldiron::os {
namespace {

std::span<const std::byte> bytes_of(const Executable& program, const Executable::Segment& segment) {
  return std::as_bytes(std::span(program.image)).subspan(segment.file_offset, segment.file_bytes);
}

// Nothing if the host cannot map it page for page.
Descriptor lay_out(const Executable& program) {
  Descriptor image(::memfd_create("guest", MFD_CLOEXEC));
  bool whole =
      image && ::sysconf(_SC_PAGESIZE) == AddressSpace::page_bytes &&
      ::ftruncate(image.number(), static_cast<off_t>(AddressSpace::round_up(program.end()))) == 0;
  for (const Executable::Segment& segment : program.segments) {
    const std::span<const std::byte> bytes = bytes_of(program, segment);
    whole = whole && ::pwrite(image.number(), bytes.data(), bytes.size(), segment.address) ==
                         std::ssize(bytes);
  }
  return whole ? std::move(image) : Descriptor();
}

class WatchedConsole final : public OpenFile {
 public:
  WatchedConsole(File console, const Probes& probes)
      : console_(std::move(console)), probes_(probes) {}

  std::size_t read(std::span<std::byte> into) override {
    const std::size_t length = console_->read(into);
    probes_.console_read.notify({reinterpret_cast<const char*>(into.data()), length});
    return length;
  }
  std::size_t write(std::span<const std::byte> bytes) override {
    probes_.console_write.notify({reinterpret_cast<const char*>(bytes.data()), bytes.size()});
    return console_->write(bytes);
  }
  bool is_terminal() const override { return console_->is_terminal(); }

 private:
  File console_;
  const Probes& probes_;
};

std::vector<File> standard_streams(const RunRequest& request, RunResult& result,
                                   const Probes& probes) {
  const auto watched = [&](File console) -> File {
    return std::make_shared<WatchedConsole>(std::move(console), probes);
  };
  if (!request.console_input)
    return {watched(terminal_input(0)), watched(terminal_output(1)), watched(terminal_output(2))};
  const File input = watched(terminal_input(*request.console_input));
  const File output = terminal_output(result.console_output);
  return {input, output, output};
}

File model_output_of(const RunRequest& request, RunResult& result) {
  if (!request.model_reducer) return terminal_output(result.model_output);
  return terminal_output([&reduce = request.model_reducer, &kept = result.model_output](
                             std::string_view written) { kept += reduce(written); });
}

}  // namespace

Application::Application(const Emulation& emulation, const cpu::CostModel& costs, bool runs_ahead)
    : request(emulation.request),
      probes(emulation.probes),
      program(request.executable),
      code(bytes_of(program, program.text), program.text.address, costs,
           {.announces = probes.instruction.has_listeners(), .journals = runs_ahead}),
      sandbox(request.directory),
      loaded_image_(lay_out(program)),
      streams_(standard_streams(request, emulation.result, probes)),
      model_output_(model_output_of(request, emulation.result)) {}

void Application::load_into(AddressSpace& memory) const {
  for (const Executable::Segment& segment : program.segments) {
    memory.map(segment.address, segment.memory_bytes, segment.permissions | readable);
    const std::span<std::byte> bytes = memory.touch(segment.address, segment.file_bytes, readable);
    const Address offset = segment.address % AddressSpace::page_bytes;
    if (!loaded_image_ || ::mmap(bytes.data() - offset, offset + bytes.size(),
                                 PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_FIXED,
                                 loaded_image_.number(), segment.address - offset) == MAP_FAILED) {
      std::memcpy(bytes.data(), bytes_of(program, segment).data(), bytes.size());
    }
  }
}

std::vector<File> Application::first_files(unsigned process) const {
  std::vector<File> files = streams_;
  if (process < request.model_inputs.size()) {
    files.insert(files.end(), {bytes_input(request.model_inputs[process]), model_output_});
  }
  return files;
}

}  // namespace oldiron::os
