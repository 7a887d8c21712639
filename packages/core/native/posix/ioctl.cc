#include <sys/ioctl.h>

#include "posix/fenced-memory.h"

namespace edgewise {
namespace {

// Only -1 is a failure, so the result goes to `out`, where it cannot be taken for an error's number.
int Control(int fd, int request, intptr_t argument, Ints out) {
  if (out.size < 1) return UV_EINVAL;
  return Syscall([&] {
    out.data[0] = ioctl(fd, static_cast<unsigned>(request), argument);
    return out.data[0] == -1 ? -1 : 0;
  });
}

int WithNumber(int fd, int request, int64_t argument, Ints out) {
  return Control(fd, request, static_cast<intptr_t>(argument), out);
}

int WithBytes(int fd, int request, Bytes argument, Ints out) {
  return WithFence(
      argument, [&](uint8_t* copy) { return Control(fd, request, reinterpret_cast<intptr_t>(copy), out); });
}

int UnreadBytes(int fd) {
  int count = 0;
  return ioctl(fd, FIONREAD, &count) < 0 ? -errno : count;
}

}  // namespace

void ExportIoctl(Exports& exports) {
  exports.Add<WithNumber>("ioctlNumber");
  exports.Add<WithBytes>("ioctlBytes");
  exports.Add<UnreadBytes>("unreadBytes");
}

}  // namespace edgewise
