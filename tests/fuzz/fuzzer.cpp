// One libFuzzer executable for all targets. libFuzzer leaves options with two dashes to us.

#include <fmt/format.h>

#include <cstdint>
#include <cstdlib>
#include <fstream>
#include <span>

#include "base/files.hpp"
#include "include/oldiron/error.hpp"
#include "tests/fuzz/target.hpp"

namespace oldiron::fuzz {
namespace {

Target chosen = nullptr;
std::uint64_t accepted = 0;

void choose(std::span<char*> arguments) {
  Targets targets = reader_targets();
  targets.merge(guest_targets());
  for (const std::string_view argument : arguments) {
    for (const auto& [name, target] : targets) {
      if (argument == "--list") fmt::print("{}\n", name);
      if (argument == "--target=" + name) chosen = target;
    }
    if (argument == "--list") std::exit(0);
  }
  if (chosen == nullptr) {
    fmt::print(stderr, "usage: oldiron_fuzzer --list | --target=NAME [LIBFUZZER'S ARGUMENTS]\n");
    std::exit(2);
  }
  // A run in which all was refused has tested little.
  std::atexit([] { fmt::print(stderr, "stat::accepted_inputs: {}\n", accepted); });
}

void attempt(std::string_view input) {
  try {
    chosen(input);
    ++accepted;
  } catch (const InputError& error) {
    require(*error.what() != '\0', "a refusal has a message");
  }
}

}  // namespace

const std::filesystem::path& scratch_folder() {
  static const ScratchFolder folder;
  return folder.path();
}

std::string saved_as(const std::string& name, std::string_view contents) {
  const std::filesystem::path file = scratch_folder() / name;
  // Some file systems write a file out at once if it replaces another.
  std::filesystem::remove(file);
  std::ofstream stream(file, std::ios::binary);
  require(!!(stream << contents << std::flush), "the scratch folder takes a file");
  return file;
}

void require(bool holds, std::string_view promise) {
  if (holds) return;
  fmt::print(stderr, "broken promise: {}\n", promise);
  std::abort();
}

}  // namespace oldiron::fuzz

extern "C" int LLVMFuzzerInitialize(int* count, char*** arguments) {
  oldiron::fuzz::choose({*arguments, static_cast<std::size_t>(*count)});
  return 0;
}

extern "C" int LLVMFuzzerTestOneInput(const char* bytes, std::size_t size) {
  oldiron::fuzz::attempt({bytes, size});
  return 0;
}

// libdw loses a few bytes where damaged debugging information ends a search.
extern "C" const char* __lsan_default_suppressions() { return "leak:libdw.so\n"; }
