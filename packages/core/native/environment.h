#pragma once

#include <unordered_map>
#include <unordered_set>

#include "platform.h"

namespace edgewise {

class Watcher;

// What one JavaScript thread holds. A terminated worker runs no more JavaScript, so whatever it had
// open is released from here.
class Environment {
 public:
  // The result deletes itself when the thread ends.
  static Environment* Create(napi_env env);

  // Notes that the thread owns a new descriptor. An error passes through.
  int Own(int fd);
  void Disown(int fd) { descriptors_.erase(fd); }

  int AddWatcher(Watcher* watcher);
  Watcher* FindWatcher(int id) const;
  void CloseWatcher(int id);

  const napi_env env;

  // Whether to avoid the system calls that only Linux has.
  bool portable = false;

 private:
  friend class Watcher;

  explicit Environment(napi_env env) : env(env) {}
  void End();
  void Release();

  std::unordered_set<int> descriptors_;
  std::unordered_map<int, Watcher*> watchers_;
  int last_watcher_ = 0;
  // Counts the thread itself and each watcher that libuv has not given back.
  size_t users_ = 1;
  napi_async_cleanup_hook_handle cleanup_ = nullptr;
};

}  // namespace edgewise
