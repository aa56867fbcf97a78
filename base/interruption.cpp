#include "base/interruption.hpp"

#include <unistd.h>

namespace oldiron {
namespace {

volatile std::sig_atomic_t noted = 0;
bool is_noting = false;
pid_t lone_command = 0;  // the process whose children wind up too, if there is one

// A lone run's command may be blocked where it cannot look, so a second signal ends it at once.
void note(int signal) {
  if (noted != 0 && ::getpid() == lone_command) {
    std::signal(signal, SIG_DFL);
    std::raise(signal);
  }
  noted = signal;
}

}  // namespace

Interruptible::Interruptible(Children children) {
  lone_command = children == Children::wind_up ? ::getpid() : 0;
  is_noting = true;
  for (std::size_t i = 0; i < signals.size(); ++i) {
    before_[i] = std::signal(signals[i], note);
    if (signals[i] == SIGHUP && before_[i] == SIG_IGN) std::signal(SIGHUP, SIG_IGN);  // nohup
  }
}

Interruptible::~Interruptible() {
  for (std::size_t i = 0; i < signals.size(); ++i) std::signal(signals[i], before_[i]);
  is_noting = false;
  noted = 0;
}

bool Interruptible::has_come() { return noted != 0; }

bool Interruptible::children_are_winding_up() { return lone_command != 0 && has_come(); }

void Interruptible::check() {
  if (noted != 0) throw Interrupted(noted);
}

void Interruptible::after_fork() {
  if (!is_noting || lone_command != 0) return;
  for (const int signal : signals) {
    if (std::signal(signal, SIG_DFL) == SIG_IGN) std::signal(signal, SIG_IGN);
  }
  is_noting = false;
  noted = 0;
}

}  // namespace oldiron
