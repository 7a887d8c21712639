#ifdef __linux__
#include <sys/eventfd.h>
#endif

#include "posix/syscall.h"

namespace edgewise {

int OpenWakeFlag([[maybe_unused]] bool portable, WakeFlagEnds& out) {
#ifdef __linux__
  if (!portable) {
    const int fd = eventfd(0, EFD_NONBLOCK | EFD_CLOEXEC);
    if (fd < 0) return -errno;
    out = {fd, fd};
    return 0;
  }
#endif
  int fds[2];
  if (pipe(fds) < 0) return -errno;
  out = {Prepare(fds[0]), Prepare(fds[1])};
  return 0;
}

// An eventfd moves eight bytes at a time, and a pipe does not mind.
void SetWakeFlag(const WakeFlagEnds& ends) {
  const uint64_t one = 1;
  Syscall([&] { return write(ends.write, &one, sizeof(one)); });
}

void ClearWakeFlag(const WakeFlagEnds& ends) {
  uint64_t count;
  Syscall([&] { return read(ends.read, &count, sizeof(count)); });
}

}  // namespace edgewise
