#include "context.h"

#include <poll.h>
#include <pthread.h>
#include <unistd.h>
#ifdef __linux__
#include <sys/syscall.h>
#endif

#include <algorithm>
#include <chrono>
#include <condition_variable>
#include <cstdio>
#include <cstdlib>

#include "environment.h"

namespace edgewise {
namespace {

using Clock = std::chrono::steady_clock;

// What process.exit() grants an unlimited linger, which would otherwise let an absent peer forbid the exit.
constexpr auto kGrace = std::chrono::seconds(1);

struct Process {
  std::mutex mutex;
  std::condition_variable terminated;
  Context* shared = nullptr;
  int terminating = 0;
  bool natural_exit = false;
  bool exiting = false;
  Clock::time_point lingers_until;
};

// Never destroyed, since a terminating thread can outlast the static destructors.
Process& process = *new Process;

bool StartDetached(void* (*run)(void*), void* argument) {
  pthread_t thread;
  if (pthread_create(&thread, nullptr, run, argument) != 0) return false;
  pthread_detach(thread);
  return true;
}

// Opens a context's first socket, which starts libzmq's threads. On Linux they get SCHED_BATCH, unless the
// process has been given a policy. Such a thread does not preempt the one that wakes it, so an I/O thread
// finds many messages each time rather than a few: see the row zmq-send-64.
//
// libzmq's own option aborts where the system refuses the policy. So the threads inherit it instead, from a
// short-lived thread that opens the socket, and the caller's policy is never touched.
void* OpenFirstSocket(void* context, int type) {
#ifdef __linux__
  struct Call {
    void* context;
    int type;
    void* socket;
    int error;
  } call{context, type, nullptr, 0};
  const auto run = [](void* argument) -> void* {
    auto& call = *static_cast<Call*>(argument);
    // libzmq's threads apply the policy that glibc has cached, which misses a later `chrt`. So the kernel is
    // asked directly, and setting any policy here, even the same one, renews that cache.
    sched_param parameters{};
    const int policy = static_cast<int>(syscall(SYS_sched_getscheduler, 0));
    if (policy >= 0 && syscall(SYS_sched_getparam, 0, &parameters) == 0)
      pthread_setschedparam(pthread_self(), policy == SCHED_OTHER ? SCHED_BATCH : policy, &parameters);
    call.socket = zmq.socket(call.context, call.type);
    call.error = errno;
    return nullptr;
  };
  pthread_t thread;
  if (pthread_create(&thread, nullptr, run, &call) == 0) {
    pthread_join(thread, nullptr);
    errno = call.error;
    return call.socket;
  }
#endif
  return zmq.socket(context, type);
}

// Discards events for as long as the observer has a peer. The end of its context wakes it too.
void* CloseWhenAlone(void* observer) {
  pollfd doorbell{GetInt(observer, kFd), POLLIN, 0};
  Frame frame;
  zmq.msg_init(&frame);
  for (int events; (events = GetInt(observer, kEvents)) & kPollOut;) {
    if (events & kPollIn) {
      zmq.msg_recv(&frame, observer, kDontWait);
    } else {
      poll(&doorbell, 1, -1);
    }
  }
  zmq.msg_close(&frame);
  zmq.close(observer);
  return nullptr;
}

}  // namespace

Context* Context::Create() {
  static std::once_flag once;
  std::call_once(once, [] {
    std::atexit(AtExit);
#ifdef __linux__
    // That is how Bun leaves there.
    std::at_quick_exit(AtExit);
#endif
  });
  void* handle = zmq.ctx_new();
  return handle ? new Context(handle) : nullptr;
}

Context* Context::Shared() {
  const std::lock_guard lock(process.mutex);
  if (!process.shared) process.shared = Create();
  return process.shared;
}

void* Context::OpenSocket(int type) {
  if (started_) return zmq.socket(handle_, type);
  void* socket = OpenFirstSocket(handle_, type);
  if (socket) started_ = true;
  return socket;
}

void Context::Retire(void* observer) {
  if (StartDetached(CloseWhenAlone, observer)) return;
  const std::lock_guard lock(mutex_);
  stranded_.push_back(observer);
}

void Context::Release() {
  if (this != Shared()) Terminate();
}

void Context::Terminate() {
  const auto run = [](void* self) -> void* {
    auto* context = static_cast<Context*>(self);
    context->inproc.DropUndelivered(InprocNames::Clock::time_point::max());
    // From here on a monitor's send fails rather than blocks.
    zmq.ctx_shutdown(context->handle_);
    for (void* observer : context->stranded_) zmq.close(observer);
    Retry([&] { return zmq.ctx_term(context->handle_); });
    const std::lock_guard lock(process.mutex);
    if (context != process.shared) delete context;
    process.terminating--;
    process.terminated.notify_all();
    return nullptr;
  };
  const std::lock_guard lock(process.mutex);
  if (StartDetached(run, this)) process.terminating++;
}

// By now Node has stopped the workers. After process.exit() it has run no clean-up for the main thread.
void Context::AtExit() {
  if (std::exchange(process.exiting, true)) return;
  Environment::EndCurrent();
  if (process.shared) process.shared->Terminate();
  std::unique_lock lock(process.mutex);
  const auto done = [] { return process.terminating == 0; };
  const auto deadline = std::max(Clock::now() + kGrace, process.lingers_until);
  if (process.terminated.wait_until(lock, deadline, done) || !process.natural_exit) return;
  if (process.terminated.wait_for(lock, kGrace / 10, done)) return;
  std::fprintf(stderr,
               "(node:%d) Warning: the process cannot exit until a peer takes its unsent ZeroMQ messages. "
               "To limit this wait, set the socket's linger, or context.blocky = false.\n",
               getpid());
  process.terminated.wait(lock, done);
}

void NoteLinger(int linger) {
  const std::lock_guard lock(process.mutex);
  process.lingers_until = std::max(process.lingers_until, Clock::now() + std::chrono::milliseconds(linger));
}

void NoteNaturalExit() {
  const std::lock_guard lock(process.mutex);
  process.natural_exit = true;
}

}  // namespace edgewise
