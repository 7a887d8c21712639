#pragma once

#include <memory>
#include <unordered_map>

#include "platform.h"

namespace edgewise {

class WaitingThread;
class Watcher;

// Something that a thread holds, such as a share in what other threads use too. Its destructor gives it up.
class Resource {
 public:
  // Addons are built without RTTI.
  enum class Kind { kWaker, kSender, kReceiver, kHandover, kSocketFile, kTally };

  explicit Resource(Kind kind) : kind(kind) {}
  Resource(const Resource&) = delete;
  Resource& operator=(const Resource&) = delete;
  virtual ~Resource() = default;

  const Kind kind;
};

// What one JavaScript thread holds. A terminated worker runs no more JavaScript, so whatever it had
// open is released from here.
class Environment {
 public:
  // The result deletes itself when the thread ends.
  static Environment* Create(napi_env env);

  using Closer = int (*)(int fd);

  // Notes that the thread owns a new descriptor, and how its end closes that. An error passes through.
  int Own(int fd, Closer closer = CloseDescriptor);
  // Returns whether the thread owned it.
  bool Disown(int fd) { return descriptors_.erase(fd) > 0; }

  int AddWatcher(Watcher* watcher);
  Watcher* FindWatcher(int id) const;
  void CloseWatcher(int id);

  // Holds back the thread's end until as many calls of Release. libuv closes a handle on the loop's next
  // turn, and Node aborts on one that is left open.
  void Retain();
  void Release();

  // Keeps a resource until it is dropped or the thread ends, and returns its id.
  int Hold(std::unique_ptr<Resource> resource);
  void Drop(int id) { resources_.erase(id); }

  template <typename T>
  T* Find(int id) const {
    const auto found = resources_.find(id);
    if (found == resources_.end() || found->second->kind != T::kKind) return nullptr;
    return static_cast<T*>(found->second.get());
  }

  const napi_env env;

  // Whether to avoid the system calls that only Linux has.
  bool portable = false;

  // Started by the first watcher that needs it.
  std::shared_ptr<WaitingThread> waiting_thread;

 private:
  explicit Environment(napi_env env) : env(env) {}
  void End();

  std::unordered_map<int, Closer> descriptors_;
  std::unordered_map<int, Watcher*> watchers_;
  int last_watcher_ = 0;
  std::unordered_map<int, std::unique_ptr<Resource>> resources_;
  int last_resource_ = 0;
  // Counts the thread itself and each call of Retain.
  size_t users_ = 1;
  napi_async_cleanup_hook_handle cleanup_ = nullptr;
};

}  // namespace edgewise
