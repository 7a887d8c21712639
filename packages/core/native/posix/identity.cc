// Which file a descriptor names. Deno's `fs.fstat` refuses a descriptor that Deno did not open.
#include <sys/stat.h>

#include "posix/socket-info.h"
#include "posix/syscall.h"
#include "watcher.h"

namespace edgewise {

Identity IdentifyDescriptor(int fd) {
  struct stat status;
  if (fstat(fd, &status) < 0) return {};
  if (status.st_dev != 0 || status.st_ino != 0) return {status.st_dev, status.st_ino};
  // On macOS every TCP and UDP socket has device and inode 0. No device has one of these numbers.
  int type = 0;
  socklen_t size = sizeof(type);
  getsockopt(fd, SOL_SOCKET, SO_TYPE, &type, &size);
  const auto info = InspectSocket(fd);
  return {(uint64_t{1} << 40) + type, info ? info->generation : 0};
}

namespace {

// Mirrors src/platform/native-interface.ts.
enum FileKind : int { kOtherFile = 0, kRegularFile = 1, kFifoWithName = 2 };

std::string Identify(int fd) {
  const auto [device, inode] = IdentifyDescriptor(fd);
  return device == 0 && inode == 0 ? "" : std::to_string(device) + ':' + std::to_string(inode);
}

// Pipes are FIFOs too, but all on one device that holds nothing else.
bool IsPipeDevice(dev_t device) {
  thread_local std::optional<dev_t> known;
  if (int ends[2]; !known && pipe(ends) == 0) {
    known = static_cast<dev_t>(IdentifyDescriptor(ends[0]).first);
    for (const int end : ends) CloseDescriptor(end);
  }
  return known == device;
}

int KindOfFile(int fd) {
  struct stat status;
  if (fstat(fd, &status) < 0) return -errno;
  if (S_ISREG(status.st_mode)) return kRegularFile;
  return S_ISFIFO(status.st_mode) && !IsPipeDevice(status.st_dev) ? kFifoWithName : kOtherFile;
}

}  // namespace

void ExportIdentity(Exports& exports) {
  exports.Add<Identify>("identify");
  exports.Add<KindOfFile>("fileKind");
}

}  // namespace edgewise
