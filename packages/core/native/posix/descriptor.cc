#include <cstdlib>

#include "posix/syscall.h"

namespace edgewise {

// Never retried: after EINTR the descriptor is gone all the same, and its number may be in use again.
int CloseDescriptor(int fd) { return close(fd) == 0 || errno == EINTR ? 0 : -errno; }

namespace {

// Returns whether the descriptor was non-blocking before.
int SetNonBlocking(int fd, bool on) {
  const int flags = fcntl(fd, F_GETFL);
  if (flags < 0) return -errno;
  const bool before = flags & O_NONBLOCK;
  if (before != on && fcntl(fd, F_SETFL, flags ^ O_NONBLOCK) < 0) return -errno;
  return before;
}

int Access(int fd) {
  const int flags = fcntl(fd, F_GETFL);
  if (flags < 0) return -errno;
  const int mode = flags & O_ACCMODE;
  return (mode != O_WRONLY ? kReadable : 0) | (mode != O_RDONLY ? kWritable : 0);
}

int SetCloseOnExec(int fd) {
  return Syscall([&] { return fcntl(fd, F_SETFD, FD_CLOEXEC); });
}

int Open(Environment* environment, const std::string& path, int flags, int mode) {
  flags |= O_NONBLOCK | O_CLOEXEC | O_NOCTTY;
  return environment->Own(Syscall([&] { return open(path.c_str(), flags, mode); }));
}

int Duplicate(Environment* environment, int fd) {
  return environment->Own(Syscall([&] { return fcntl(fd, F_DUPFD_CLOEXEC, 3); }));
}

int Pipe(Environment* environment, Ints out) {
  if (out.size < 2) return UV_EINVAL;
  int fds[2];
#ifdef __linux__
  if (!environment->portable) {
    return pipe2(fds, O_NONBLOCK | O_CLOEXEC) < 0 ? -errno : OwnPair(environment, fds, out);
  }
#endif
  if (pipe(fds) < 0) return -errno;
  for (const int fd : fds) Prepare(fd);
  return OwnPair(environment, fds, out);
}

// The master side of a pseudo-terminal reports the end of input as EIO.
int EndOfPty(int fd, int result) {
  char name[128];
  return result == UV_EIO && ptsname_r(fd, name, sizeof(name)) == 0 ? 0 : result;
}

int Read(int fd, Slice buffer) {
  return EndOfPty(fd, Syscall([&] { return read(fd, buffer.data, Capped(buffer.size)); }));
}

int Write(int fd, Slice data) {
  return Syscall([&] { return write(fd, data.data, Capped(data.size)); });
}

int ReadVector(int fd, const Chunks& chunks) {
  const auto iovecs = ToIovecs(chunks);
  return EndOfPty(fd, Syscall([&] { return readv(fd, iovecs.data(), iovecs.size()); }));
}

int WriteVector(int fd, const Chunks& chunks) {
  const auto iovecs = ToIovecs(chunks);
  return Syscall([&] { return writev(fd, iovecs.data(), iovecs.size()); });
}

}  // namespace

int InitPollHandle(uv_loop_t* loop, uv_poll_t* handle, int fd) {
  const int was_non_blocking = SetNonBlocking(fd, true);
  if (was_non_blocking < 0) return was_non_blocking;
  const int result = uv_poll_init(loop, handle, fd);
  SetNonBlocking(fd, was_non_blocking);
  return result;
}

void ExportDescriptors(Exports& exports) {
  exports.Add<SetNonBlocking>("setNonBlocking");
  exports.Add<Access>("access");
  exports.Add<SetCloseOnExec>("setCloseOnExec");
  exports.Add<Open>("open");
  exports.Add<Duplicate>("dup");
  exports.Add<Pipe>("pipe");
  exports.Add<Read>("read");
  exports.Add<Write>("write");
  exports.Add<ReadVector>("readv");
  exports.Add<WriteVector>("writev");
}

}  // namespace edgewise
