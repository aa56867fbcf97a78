#pragma once

#include <cstddef>
#include <filesystem>
#include <functional>
#include <string>
#include <vector>

namespace oldiron {

// Work for a forked child, which returns its answer as a list of strings.
using Answer = std::vector<std::string>;
using ChildWork = std::function<Answer()>;

// Runs up to `at_once` children at a time, starting them in order. `done` is called in the parent
// as each ends. What a child throws is thrown here, and the others are stopped; but if there is
// `lost`, it is told of a child that gave no answer, and the others go on.
void run_in_children(
    const std::vector<ChildWork>& pieces, unsigned at_once,
    const std::function<void(std::size_t index, Answer answer)>& done,
    const std::function<void(std::size_t index, const std::string& why)>& lost = nullptr);

Answer run_in_child(const ChildWork& work);

struct CommandResult {
  int status = 0;
  std::string output;  // stdout and stderr, if captured
};

enum class Output : std::uint8_t { pass_through, capture };

// Runs a program from the PATH, without a shell. Throws InputError if there is none.
CommandResult run_command(const std::vector<std::string>& words, Output output,
                          const std::filesystem::path& folder = ".");

}  // namespace oldiron
