#pragma once

#include <utility>

#include "environment.h"

namespace edgewise {

// Names the file behind a descriptor, or is all zeros if that is not open. Each platform supplies it.
using Identity = std::pair<uint64_t, uint64_t>;
Identity IdentifyDescriptor(int fd);

// A uv_poll_t that calls a JavaScript function. It only says "look": what is ready is asked afterwards.
//
// libuv hands a started uv_poll_t to the kernel just before its loop sleeps, and aborts if by then the
// descriptor is closed or names a file that cannot be watched. So a watcher starts in the prepare phase,
// after which no JavaScript runs, and only if the descriptor is still the one that it was opened for.
class Watcher {
 public:
  // Returns the new watcher's id, or an error.
  static int Open(Environment* environment, int fd, Callback callback);

  int Watch(int interest);
  void KeepAlive(bool alive);
  void Close();

 private:
  Watcher(Environment* environment, int fd)
      : environment_(environment), fd_(fd), identity_(IdentifyDescriptor(fd)) {}
  void Start();
  void Notify();
  void OnHandleClosed();

  uv_poll_t poll_;
  uv_prepare_t starter_;
  uv_handle_t* const handles_[2] = {reinterpret_cast<uv_handle_t*>(&poll_),
                                    reinterpret_cast<uv_handle_t*>(&starter_)};
  int open_handles_ = 2;
  Environment* const environment_;
  const int fd_;
  const Identity identity_;
  int events_ = 0;
  napi_ref callback_ = nullptr;
  napi_async_context context_ = nullptr;
};

}  // namespace edgewise
