#include "base/interruption.hpp"

namespace oldiron {
namespace {

volatile std::sig_atomic_t noted = 0;
bool is_noting = false;

void note(int signal) { noted = signal; }

}  // namespace

Interruptible::Interruptible() {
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

void Interruptible::check() {
  if (noted != 0) throw Interrupted(noted);
}

void Interruptible::forget() {
  if (!is_noting) return;
  for (const int signal : signals) {
    if (std::signal(signal, SIG_DFL) == SIG_IGN) std::signal(signal, SIG_IGN);
  }
  is_noting = false;
  noted = 0;
}

}  // namespace oldiron
