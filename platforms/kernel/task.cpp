#include "platforms/kernel/task.hpp"

#include <boost/context/protected_fixedsize_stack.hpp>

// ThreadSanitizer must be told of each change of stacks. Without it these are null.
extern "C" {
[[gnu::weak]] void* __tsan_get_current_fiber();
[[gnu::weak]] void* __tsan_create_fiber(unsigned flags);
[[gnu::weak]] void __tsan_switch_to_fiber(void* fiber, unsigned flags);
}

namespace oldiron {
namespace {

namespace context = boost::context;

constexpr std::size_t stack_bytes = 1U << 20U;

// Stacks that all began at a page's end would fight over the same sets of the host's cache.
struct StaggeredStack {
  context::protected_fixedsize_stack whole{stack_bytes};
  std::size_t offset;

  context::stack_context allocate() {
    context::stack_context stack = whole.allocate();
    stack.sp = static_cast<char*>(stack.sp) - offset;
    stack.size -= offset;
    return stack;
  }
  void deallocate(context::stack_context stack) {
    stack.sp = static_cast<char*>(stack.sp) + offset;
    stack.size += offset;
    whole.deallocate(stack);
  }
};

}  // namespace

Task::Task(std::uint32_t rank, std::function<void()> body)
    : timer_(rank, [this] { resume(); }),
      sanitizers_fiber_(__tsan_create_fiber != nullptr ? __tsan_create_fiber(0) : nullptr),
      fiber_(std::allocator_arg, StaggeredStack{.offset = std::size_t{rank % 64} * 768},
             [this, run = std::move(body)](context::fiber&& resumer) {
               resumer_ = std::move(resumer);
               try {
                 run();
               } catch (const std::exception&) {
                 failure_ = std::current_exception();
               }
               for (;;) sleep();
               return context::fiber();
             }) {
  wake_at(0);
}

// Destroying the fiber unwinds its stack.
Task::~Task() {
  if (sanitizers_fiber_ == nullptr) return;
  void* const destroyer = __tsan_get_current_fiber();
  __tsan_switch_to_fiber(sanitizers_fiber_, 0);
  {
    const context::fiber unwound = std::move(fiber_);
  }
  __tsan_switch_to_fiber(destroyer, 0);
}

void Task::sleep() {
  if (sanitizers_fiber_ != nullptr) __tsan_switch_to_fiber(sanitizers_resumer_, 0);
  resumer_ = std::move(resumer_).resume();
}

void Task::run_now() {
  timer_.cancel();
  resume();
}

void Task::resume() {
  Task* const before = std::exchange(running_, this);
  if (sanitizers_fiber_ != nullptr) {
    sanitizers_resumer_ = __tsan_get_current_fiber();
    __tsan_switch_to_fiber(sanitizers_fiber_, 0);
  }
  fiber_ = std::move(fiber_).resume();
  running_ = before;
  if (failure_) std::rethrow_exception(std::exchange(failure_, nullptr));
}

}  // namespace oldiron
