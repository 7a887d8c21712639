// What a closing connection needs to know. The policy is in src/socket/lingering.ts.
#include <sys/ioctl.h>
#include <sys/resource.h>

#include "posix/syscall.h"

namespace edgewise {
namespace {

int Undelivered([[maybe_unused]] int fd) {
  [[maybe_unused]] int count = 0;
#if defined(__linux__)
  // The same number as SIOCOUTQ, whose header musl lacks.
  return ioctl(fd, TIOCOUTQ, &count) < 0 ? -errno : count;
#elif defined(SO_NWRITE)
  socklen_t size = sizeof(count);
  return getsockopt(fd, SOL_SOCKET, SO_NWRITE, &count, &size) < 0 ? -errno : count;
#else
  return UV_ENOTSUP;
#endif
}

int DescriptorLimit() {
  rlimit limit;
  if (getrlimit(RLIMIT_NOFILE, &limit) < 0) return -errno;
  return static_cast<int>(std::min<rlim_t>(limit.rlim_cur, INT32_MAX));
}

}  // namespace

void ExportLinger(Exports& exports) {
  exports.Add<Undelivered>("undelivered");
  exports.Add<DescriptorLimit>("descriptorLimit");
}

}  // namespace edgewise
