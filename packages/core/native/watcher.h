#pragma once

#include <utility>

#include "environment.h"

namespace edgewise {

// Names the file behind a descriptor, or is all zeros if that is not open. Each platform supplies it.
using Identity = std::pair<uint64_t, uint64_t>;
Identity IdentifyDescriptor(int fd);

// Calls a JavaScript function while a descriptor is ready. It does not say for what: the caller probes the
// descriptor afterwards. loop-watcher.cc has the kind that libuv wakes, and posix/thread-watcher.cc the
// other.
class Watcher {
 public:
  virtual int Watch(int interest) = 0;
  virtual void KeepAlive(bool alive) = 0;
  // The watcher deletes itself, at once or later. Its descriptor may be closed as soon as this returns.
  virtual void Close() = 0;

 protected:
  virtual ~Watcher() = default;
};

// Calls a watcher's function from the event loop. An exception is reported as uncaught.
void CallWatcher(napi_env env, napi_async_context context, napi_ref function);

}  // namespace edgewise
