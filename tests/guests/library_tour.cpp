// Uses much of the C and C++ libraries, and prints nothing that depends on time or scheduling.
// With an argument it starts no threads.

#include <dirent.h>
#include <fcntl.h>
#include <pthread.h>
#include <sys/mman.h>
#include <unistd.h>

#include <cmath>
#include <condition_variable>
#include <csignal>
#include <filesystem>
#include <fstream>
#include <future>
#include <iostream>
#include <map>
#include <memory>
#include <regex>
#include <vector>

namespace {

void numbers() {
  for (const double x : {0.1, 2.5, 700.0}) {
    std::printf("%.10g %.10g %.10g %.10g %.10g %.10g %lld\n", std::sin(x), std::exp(x), std::log(x),
                std::pow(x, 1.7), std::atan2(x, 3), std::fmod(x, 0.3), std::llround(x * 1e9) / 7);
  }
}

void containers() {
  std::map<std::string, std::shared_ptr<int>> words;
  const std::string text = "the quick brown fox and the lazy dog";
  const std::regex word("[a-z]+");
  for (auto match = std::sregex_iterator(text.begin(), text.end(), word);
       match != std::sregex_iterator(); ++match) {
    words[match->str()] = std::make_shared<int>(match->position());
  }
  try {
    std::cout << *words.at("the") << ' ' << *words.at("cat") << '\n';
  } catch (const std::out_of_range& error) {
    std::cout << error.what() << '\n';
  }
  std::vector<char> large(5 << 20);
  large.resize(9 << 20, 1);
  std::cout << int{large.front()} << int{large.back()} << '\n';
}

void files() {
  namespace fs = std::filesystem;
  fs::create_directories("made/below");
  std::ofstream("made/a.txt") << "first line\n";
  std::ofstream("made/a.txt", std::ios::app) << "second line\n";
  fs::rename("made/a.txt", "made/below/b.txt");
  std::ifstream input("made/below/../below/b.txt");
  input.seekg(6);
  std::cout << input.rdbuf() << fs::file_size("made/below/b.txt") << fs::exists("made/a.txt")
            << '\n';
  const int descriptor = ::open("made/below/b.txt", O_RDONLY);
  std::cout << static_cast<const char*>(::mmap(nullptr, 23, PROT_READ, MAP_PRIVATE, descriptor, 0));
  std::cout << fs::remove_all("made") << '\n';
}

void signals() {
  static volatile std::sig_atomic_t caught = 0;
  std::signal(SIGUSR1, [](int signal) { caught = signal; });
  std::raise(SIGUSR1);
  std::cout << caught << '\n';
}

void threads() {
  std::mutex mutex;
  std::condition_variable changed;
  int turn = 0;
  std::vector<std::future<int>> answers;
  for (int id = 5; id >= 0; --id) {
    answers.push_back(std::async(std::launch::async, [&, id] {
      thread_local int own = 10;
      std::unique_lock lock(mutex);
      changed.wait(lock, [&] { return turn == id; });
      own += turn++;
      changed.notify_all();
      return own;
    }));
  }
  for (auto& answer : answers) std::cout << answer.get() << ' ';
  std::unique_lock lock(mutex);
  std::cout << changed.wait_for(lock, std::chrono::milliseconds(20), [] { return false; });

  pthread_t sleeper{};
  const auto sleep = [](void*) -> void* {
    const std::shared_ptr<void> unwound(nullptr, [](void*) { std::cout << " unwound "; });
    ::pause();
    return nullptr;
  };
  pthread_create(&sleeper, nullptr, sleep, nullptr);
  ::usleep(50000);
  pthread_cancel(sleeper);
  void* result = nullptr;
  pthread_join(sleeper, &result);
  std::cout << (result == PTHREAD_CANCELED) << '\n';
}

}  // namespace

int main(int count, char** /*arguments*/) {
  numbers();
  containers();
  files();
  signals();
  if (count == 1) threads();
  return 7;
}
