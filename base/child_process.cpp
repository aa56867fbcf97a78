#include "base/child_process.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <poll.h>
#include <spawn.h>
#include <sys/prctl.h>
#include <sys/wait.h>

#include <csignal>
#include <cstdio>
#include <cstring>
#include <list>
#include <optional>
#include <system_error>

#include "base/descriptor.hpp"
#include "base/interruption.hpp"
#include "include/oldiron/error.hpp"

namespace oldiron {
namespace {

struct Pipe {
  Descriptor from;
  Descriptor to;

  Pipe() {
    std::array<int, 2> ends{};
    if (::pipe2(ends.data(), O_CLOEXEC) != 0) {
      throw std::system_error(errno, std::generic_category(), "cannot make a pipe");
    }
    from = Descriptor(ends[0]);
    to = Descriptor(ends[1]);
  }
};

int wait_for(pid_t process) {
  int status = 0;
  while (::waitpid(process, &status, 0) < 0 && errno == EINTR) {
  }
  return status;
}

// An answer travels as "length:bytes" for each part. Its last part says how the work ended.
std::string attempt(const ChildWork& work) {
  Answer answer;
  try {
    answer = work();
    answer.emplace_back("done");
  } catch (const InputError& error) {
    answer = {error.what(), "input"};
  } catch (const std::exception& error) {
    answer = {error.what(), "failed"};
  }
  std::string bytes;
  for (const std::string& part : answer) bytes += fmt::format("{}:{}", part.size(), part);
  return bytes;
}

Answer unpack(const std::string& bytes) {
  Answer answer;
  for (std::size_t at = 0; at < bytes.size(); at += answer.back().size()) {
    const std::size_t colon = bytes.find(':', at);
    answer.push_back(bytes.substr(colon + 1, std::stoull(bytes.substr(at, colon - at))));
    at = colon + 1;
  }
  const std::string ending = answer.back();
  answer.pop_back();
  if (ending == "input") throw InputError(answer.front());
  if (ending != "done") throw std::runtime_error(answer.front());
  return answer;
}

class Child {
 public:
  Child(const ChildWork& work, std::size_t index) : index_(index) {
    Pipe pipe;
    std::fflush(nullptr);
    const pid_t parent = ::getpid();
    process_ = ::fork();
    if (process_ < 0) throw std::system_error(errno, std::generic_category(), "cannot fork");
    if (process_ == 0) {
      Interruptible::after_fork();
      ::prctl(PR_SET_PDEATHSIG, SIGKILL);
      ::_exit(::getppid() == parent && pipe.to.write_all(attempt(work)) ? 0 : 1);
    }
    answer_ = std::move(pipe.from);
  }
  Child(const Child&) = delete;
  Child& operator=(const Child&) = delete;
  ~Child() {
    if (process_ <= 0) return;
    if (Interruptible::children_are_winding_up()) {
      constexpr int patience_ms = 3000;
      pollfd answer = poll_entry();
      ::kill(process_, SIGINT);
      while (::poll(&answer, 1, patience_ms) < 0 && errno == EINTR) {
      }
    }
    ::kill(process_, SIGKILL);
    wait_for(process_);
  }

  std::size_t index() const { return index_; }
  pollfd poll_entry() const { return {answer_.number(), POLLIN, 0}; }
  bool read_more() { return answer_.read_some(received_) > 0; }

  Answer finish() {
    const int status = wait_for(std::exchange(process_, 0));
    if (WIFSIGNALED(status)) {
      throw std::runtime_error(
          fmt::format("a run's process was stopped: {}", ::strsignal(WTERMSIG(status))));
    }
    if (status != 0 || received_.empty()) {
      throw std::runtime_error("a run's process gave no answer");
    }
    return unpack(received_);
  }

 private:
  std::size_t index_;
  pid_t process_ = 0;
  Descriptor answer_;
  std::string received_;
};

std::optional<Answer> answer_of(Child& child,
                                const std::function<void(std::size_t, const std::string&)>& lost) {
  try {
    return child.finish();
  } catch (const std::runtime_error& error) {
    Interruptible::check();
    if (!lost) throw;
    lost(child.index(), error.what());
    return std::nullopt;
  }
}

}  // namespace

void run_in_children(const std::vector<ChildWork>& pieces, unsigned at_once,
                     const std::function<void(std::size_t, Answer)>& done,
                     const std::function<void(std::size_t, const std::string&)>& lost) {
  constexpr int patience_ms = 200;  // a signal may come just before the wait
  std::list<Child> running;
  for (std::size_t next = 0; next < pieces.size() || !running.empty();) {
    for (; next < pieces.size() && running.size() < std::max(at_once, 1U); ++next) {
      running.emplace_back(pieces[next], next);
    }
    std::vector<pollfd> entries;
    entries.reserve(running.size());
    for (const Child& child : running) entries.push_back(child.poll_entry());
    const int ready = ::poll(entries.data(), entries.size(), patience_ms);
    Interruptible::check();
    if (ready <= 0) continue;
    auto child = running.begin();
    for (const pollfd& entry : entries) {
      if (entry.revents == 0 || child->read_more()) {
        ++child;
      } else {
        if (std::optional<Answer> answer = answer_of(*child, lost))
          done(child->index(), std::move(*answer));
        child = running.erase(child);
      }
    }
  }
}

Answer run_in_child(const ChildWork& work) {
  Answer result;
  run_in_children({work}, 1,
                  [&](std::size_t /*index*/, Answer answer) { result = std::move(answer); });
  return result;
}

CommandResult run_command(const std::vector<std::string>& words, Output output,
                          const std::filesystem::path& folder) {
  std::vector<char*> arguments;
  arguments.reserve(words.size() + 1);
  for (const std::string& word : words) arguments.push_back(const_cast<char*>(word.c_str()));
  arguments.push_back(nullptr);

  Pipe pipe;
  posix_spawn_file_actions_t actions;
  ::posix_spawn_file_actions_init(&actions);
  ::posix_spawn_file_actions_addchdir_np(&actions, folder.c_str());
  if (output == Output::capture) {
    ::posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
    ::posix_spawn_file_actions_adddup2(&actions, pipe.to.number(), STDOUT_FILENO);
    ::posix_spawn_file_actions_adddup2(&actions, pipe.to.number(), STDERR_FILENO);
  }
  std::fflush(nullptr);
  pid_t process = 0;
  const int error =
      ::posix_spawnp(&process, arguments[0], &actions, nullptr, arguments.data(), environ);
  ::posix_spawn_file_actions_destroy(&actions);
  if (error != 0) {
    throw InputError(fmt::format("cannot start {}: {} (./run installs what oldiron needs)",
                                 words[0], std::strerror(error)));
  }
  pipe.to = Descriptor();
  CommandResult result;
  pipe.from.read_to_end(result.output);
  const int status = wait_for(process);
  result.status = WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
  return result;
}

}  // namespace oldiron
