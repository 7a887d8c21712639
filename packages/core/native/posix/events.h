// Between Ready and the flags of poll(2). On Linux, epoll's flags have the same values.
#pragma once

#include <poll.h>

#include "platform.h"

namespace edgewise {

#ifdef POLLRDHUP
constexpr int kPollReadHup = POLLRDHUP;
#else
constexpr int kPollReadHup = 0;
#endif

inline int ToPollEvents(int interest) {
  return (interest & kReadable ? POLLIN : 0) | (interest & kWritable ? POLLOUT : 0) |
         (interest & kPriority ? POLLPRI : 0) | (interest & kReadClosed ? kPollReadHup : 0);
}

inline int FromPollEvents(int events) {
  int ready = (events & POLLIN ? kReadable : 0) | (events & POLLOUT ? kWritable : 0) |
              (events & POLLPRI ? kPriority : 0) | (events & (POLLERR | POLLNVAL) ? kError : 0);
  // A peer's half-close says nothing about writing.
  if (events & kPollReadHup) ready |= kReadClosed;
  if (events & POLLHUP) ready |= kHup | kReadClosed | kWriteClosed;
  // A pipe whose reader has gone reports an error and no hang-up.
  if (events & POLLERR && !(events & POLLIN)) ready |= kWriteClosed;
  return ready;
}

}  // namespace edgewise
