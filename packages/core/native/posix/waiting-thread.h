// A thread that waits on descriptors for a JavaScript thread, and wakes it through a thread-safe function.
//
// The two threads alternate. Once the waiting thread has found a ready descriptor, it rests until JavaScript
// has been told, since it would only find the same again. All but `Run` is called on the JavaScript thread.
#pragma once

#include <pthread.h>

#include <condition_variable>
#include <map>
#include <mutex>

#include "environment.h"
#include "posix/probe.h"

namespace edgewise {

class WaitingThread {
 public:
  using OnReady = void (*)(Environment* environment, int id);

  // Sets the environment's `waiting_thread`, which runs until the environment ends, or returns an error.
  static int Start(Environment* environment, OnReady on_ready);

  // Level-triggered. An empty interest stops it.
  void Watch(int id, Probed target);
  // Returns once the thread has let go of the descriptor: a file that is being polled stays open.
  void Forget(int id);
  // Counts the watchers that keep the JavaScript thread alive.
  void KeepAlive(bool alive);

 private:
  using Share = std::shared_ptr<WaitingThread>;

  WaitingThread(Environment* environment, OnReady on_ready)
      : environment_(environment), on_ready_(on_ready) {}
  int Launch(const Share& self);
  void Run();
  void Deliver();
  void Interrupt();
  // Takes a Share from the heap.
  static void StopShared(void* share);
  void Stop();

  Environment* const environment_;
  const OnReady on_ready_;
  napi_threadsafe_function wake_ = nullptr;
  WakeFlagEnds interruption_;
  pthread_t thread_{};
  int keeping_alive_ = 0;

  // Guards what follows. Only the JavaScript thread writes `running_` and `wanted_`, so it reads them freely.
  std::mutex mutex_;
  std::condition_variable changed_;
  bool running_ = false;
  std::map<int, Probed> wanted_;
  // The ids that the thread is waiting on at this moment, in order.
  std::vector<int> waited_on_;
  bool waiting_ = false;
  bool interrupted_ = false;
  // The ids that are ready, until JavaScript has been told of them all.
  std::vector<int> found_;
};

}  // namespace edgewise
