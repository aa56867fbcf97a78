#include "platforms/os/symbols.hpp"

#include <fmt/format.h>

#include "base/text.hpp"
#include "tests/support/guests.hpp"

namespace oldiron {
namespace {

TEST(Symbols, InlinedCallsAreThoseOfAddr2line) {
  const test::Guest guest("inlined.cpp", R"(#include <algorithm>
#include <vector>
int main(int count, char**) {
  std::vector<int> values(count * 50);
  const auto fill = [&](int step) __attribute__((noinline)) {
    for (int& value : values) value = std::max(count += step, int(values.size())) % 7;
  };
  fill(count);
  std::sort(values.begin(), values.end(), [&](int a, int b) { return a % count > b % count; });
  return values.back();
})");
  const os::Symbols symbols(guest.executable());
  test::Words command{"i686-linux-gnu-addr2line", "-a", "-i", "-s", "-e", guest.executable()};
  std::string ours;
  std::size_t deepest = 0;
  // The file's other functions follow main.
  const os::Address main = symbols.function_named("main").value_or(0);
  for (os::Address address = main; address < main + 3000; address += 3) {
    const std::vector<os::Frame> frames = symbols.frames_at(address);
    if (!frames.front().file.empty()) {
      command.push_back(fmt::format("{:#010x}", address));
      ours += command.back() + "\n";
      for (const os::Frame& frame : frames) {
        ours += fmt::format("{}:{}\n", std::filesystem::path(frame.file).filename().string(),
                            frame.line);
      }
    }
    deepest = std::max(deepest, frames.size());
  }
  std::string theirs;
  for (const std::string& line :
       split(std::string(trim(run_command(command, Output::capture).output)), '\n')) {
    theirs += line.substr(0, line.find(" (discriminator")) + "\n";
  }
  EXPECT_GE(deepest, 5);
  EXPECT_EQ(ours, theirs);
}

}  // namespace
}  // namespace oldiron
