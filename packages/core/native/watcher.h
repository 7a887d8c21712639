#pragma once

#include "environment.h"

namespace edgewise {

// A uv_poll_t that calls a JavaScript function. It only says "look": what is ready is asked afterwards.
class Watcher {
 public:
  // Returns the new watcher's id, or an error.
  static int Open(Environment* environment, int fd, Callback callback);

  int Watch(int interest);
  void KeepAlive(bool alive);
  void Close();

 private:
  explicit Watcher(Environment* environment) : environment_(environment) {}
  uv_handle_t* handle() { return reinterpret_cast<uv_handle_t*>(&poll_); }
  void Notify();

  uv_poll_t poll_;
  Environment* const environment_;
  napi_ref callback_ = nullptr;
  napi_async_context context_ = nullptr;
};

}  // namespace edgewise
