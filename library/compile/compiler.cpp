#include "include/oldiron/compiler.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "base/child_process.hpp"
#include "base/files.hpp"
#include "base/text.hpp"
#include "include/oldiron/error.hpp"
#include "library/compile/build_cache.hpp"
#include "library/compile/compiler_name.hpp"
#include "library/compile/compiler_output.hpp"
#include "library/compile/source_text.hpp"
#include "platforms/catalog.hpp"

namespace oldiron {
namespace {

namespace fs = std::filesystem;
using Words = std::vector<std::string>;

constexpr const char* compiler = "i686-linux-gnu-gcc";
constexpr const char* archiver = "i686-linux-gnu-ar";

bool is_cpp(const fs::path& file) {
  return std::set<fs::path>{".cpp", ".cc", ".cxx", ".c++", ".C"}.contains(file.extension());
}

// Where oldiron lies must not show in a guest: longer strings would move its data.
Words default_flags() {
  Words words{compiler, "-O2", "-g", "-march=i386", "-fno-pie", "-pthread"};
  // Most compiles then end before GCC first collects its garbage.
  words.emplace_back("--param=ggc-min-heapsize=400000");
  words.push_back("-I" + resource("include/guest").string());
  for (const char* folder : {"include", "engines", "workloads", "platforms"}) {
    words.push_back(
        fmt::format("-ffile-prefix-map={}=/oldiron/{}", resource(folder).string(), folder));
  }
  return words;
}

std::string run_or_throw(const Words& command, const fs::path& folder, const std::string& failure) {
  const CommandResult result = run_command(command, Output::capture, folder);
  if (result.status != 0) throw InputError(failure + ": " + first_error(result.output));
  return result.output;
}

fs::path runtime_library(const std::string& platform) {
  const std::string recipe =
      fmt::format("{} {} {}", platform, compiler_version(), fmt::join(default_flags(), " "));
  return cached_build("lib" + platform + ".a", recipe, [&](const fs::path& library) {
    const fs::path folder = resource("platforms") / platform / "runtime";
    const std::set<fs::path> sources(fs::directory_iterator(folder), fs::directory_iterator{});
    Words compile = default_flags();
    compile.emplace_back("-c");
    Words archive{archiver, "rcsD", library.string()};
    for (const fs::path& source : sources) {
      if (!is_source_file(source)) continue;
      compile.push_back(source.string());
      archive.push_back(source.stem().string() + ".o");
    }
    for (const Words& command : {compile, archive}) {
      run_or_throw(command, library.parent_path(), "the guest library does not build");
    }
  });
}

// A folder with a header at each former path, which includes the present one.
fs::path forwarding_headers() {
  const std::string table = read_text(resource("library/compile/moved_headers.txt"));
  return cached_build("moved", table, [&](const fs::path& folder) {
    for (const std::string& line : split(table, '\n')) {
      const Words paths = split(line, ' ');
      if (line.starts_with('#') || paths.size() != 2) continue;
      make_folder((folder / paths[0]).parent_path());
      write_file(folder / paths[0], fmt::format("#include \"{}\"\n", paths[1]));
    }
  });
}

}  // namespace

const std::string& compiler_version() {
  static const std::string version = run_command({compiler, "--version"}, Output::capture).output;
  return version;
}

bool is_source_file(const fs::path& file) {
  return is_cpp(file) || std::set<fs::path>{".c", ".s", ".S"}.contains(file.extension());
}

Words compiler_command(const Machine& /*machine*/, const Words& arguments) {
  const auto given = [&](const std::set<std::string>& flags) {
    return std::ranges::any_of(arguments,
                               [&](const std::string& word) { return flags.contains(word); });
  };
  Words words = default_flags();
  if (std::ranges::any_of(arguments, is_cpp) || given({"c++", "-xc++"})) {
    words.insert(words.end(), {"-std=c++20", "-idirafter", forwarding_headers()});
  }
  words.insert(words.end(), arguments.begin(), arguments.end());
  if (!given({"-c", "-S", "-E", "-M", "-MM", "-fsyntax-only"})) {
    // With every machine's library, so that one binary can run on several.
    std::set<std::string> platforms;
    for (const std::string& name : machine_names()) platforms.emplace(machine_model(name).folder);
    for (const std::string& platform : platforms) {
      words.insert(words.end(),
                   {"-L" + runtime_library(platform).parent_path().string(), "-l" + platform});
    }
    words.insert(words.end(), {"-static", "-no-pie", "-lstdc++", "-lm", "-latomic"});
  }
  return words;
}

std::string compile_guest(const Machine& machine, const fs::path& source,
                          const fs::path& executable, const Words& flags) {
  check_source_encoding(source.string(), read_bytes(source));
  // From its own folder, so that __FILE__ is the same wherever the source lies.
  Words arguments = flags;
  const std::string name = source.filename().string();
  const bool looks_like_an_option = name.starts_with('-') || name.starts_with('@');
  arguments.insert(arguments.end(),
                   {looks_like_an_option ? "./" + name : name, "-o", fs::absolute(executable)});
  return run_or_throw(compiler_command(machine, arguments), source.parent_path() / ".",
                      source.string() + " does not compile");
}

}  // namespace oldiron
