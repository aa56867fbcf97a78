#include "library/compile/standard_headers.hpp"

#include <fmt/format.h>

#include "base/child_process.hpp"
#include "base/files.hpp"
#include "include/oldiron/compiler.hpp"
#include "library/compile/build_cache.hpp"
#include "library/compile/compiler_name.hpp"

namespace oldiron {
namespace {

namespace fs = std::filesystem;

constexpr const char* header_name = "standard.hpp";

// Those of oldiron/model.hpp, in its order: another order changes the code that GCC makes.
std::string header_text() {
  std::string text;
  for (const char* name : {"algorithm", "concepts", "cstdio", "cstdlib", "span", "type_traits",
                           "cstdint", "cstring", "map", "string", "string_view", "vector"}) {
    text += fmt::format("#include <{}>\n", name);
  }
  return text;
}

}  // namespace

fs::path standard_headers() {
  fs::path header = cache_path(header_name, header_text());
  fill_cache(header, [](const fs::path& file) { write_file(file, header_text()); });
  return header;
}

// GCC reads the plain header in place of a precompiled one that is missing or does not suit it.
fs::path precompiled_standard_headers(bool may_build) {
  const std::vector<std::string> command =
      compiler_command({}, {"-std=c++20", "-g1", "-c", "-xc++-header", header_name});
  const fs::path folder =
      cache_path("precompiled",
                 fmt::format("{}{}{}", header_text(), compiler_version(), fmt::join(command, " ")));
  if (!may_build && !exists(folder)) return standard_headers();
  fill_cache(folder, [&](const fs::path& fresh) {
    make_folder(fresh);
    write_file(fresh / header_name, header_text());
    if (run_command(command, Output::capture, fresh).status == 0) return;
    fs::remove(fresh / (std::string(header_name) + ".gch"));
  });
  return folder / header_name;
}

}  // namespace oldiron
