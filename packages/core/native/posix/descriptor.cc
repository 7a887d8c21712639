#include <poll.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <termios.h>
#ifdef __linux__
#include <sys/eventfd.h>
#endif

#include <cstdlib>
#include <unordered_map>

#include "posix/read-to-end.h"
#include "watcher.h"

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

// The descriptors that this thread found blocking. A terminated worker runs no JavaScript that could put
// their mode back.
thread_local std::unordered_map<int, Identity> unblocked;
thread_local bool restore_hooked = false;

void RestoreBlocking(void*) {
  for (const auto& [fd, identity] : unblocked) {
    if (IdentifyDescriptor(fd) == identity) SetNonBlocking(fd, false);
  }
  unblocked.clear();
  restore_hooked = false;
}

int SetNonBlockingForThread(Environment* environment, int fd, bool on) {
  const int before = SetNonBlocking(fd, on);
  if (!on) {
    unblocked.erase(fd);
  } else if (before == 0) {
    unblocked[fd] = IdentifyDescriptor(fd);
    // Hooks run last first, so this one runs before the thread's descriptors are closed.
    if (!std::exchange(restore_hooked, true))
      napi_add_env_cleanup_hook(environment->env, RestoreBlocking, nullptr);
  }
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

int FileOffset(int fd, Ints out) {
  if (out.size < 2) return UV_EINVAL;
  const int64_t offset = lseek(fd, 0, SEEK_CUR);
  if (offset < 0) return -errno;
  out.data[0] = static_cast<int32_t>(offset >> 32);
  out.data[1] = static_cast<int32_t>(offset);
  return 0;
}

int TypedBytes(int fd) {
  termios settings;
  if (tcgetattr(fd, &settings) < 0) return -errno;
  if (!(settings.c_lflag & ICANON)) return UV_EINVAL;
  int count = 0;
  return ioctl(fd, FIONREAD, &count) < 0 ? -errno : count;
}

int Read(int fd, Slice buffer) {
  return ReadToEnd(fd, [&] { return read(fd, buffer.data, Capped(buffer.size)); });
}

int Write(int fd, Slice data) {
  return Syscall([&] { return write(fd, data.data, Capped(data.size)); });
}

int ReadVector(int fd, const Chunks& chunks) {
  const auto iovecs = ToIovecs(chunks);
  return ReadToEnd(fd, [&] { return readv(fd, iovecs.data(), iovecs.size()); });
}

int WriteVector(int fd, const Chunks& chunks) {
  const auto iovecs = ToIovecs(chunks);
  return Syscall([&] { return writev(fd, iovecs.data(), iovecs.size()); });
}

#ifdef __linux__
// uv_poll_init sets O_NONBLOCK, and even a moment of that can give EAGAIN to a process that shares the file.
// libuv keeps only the number, so an eventfd is put under that number for the length of the call. The number
// is a duplicate that only the watcher uses.
int InitPollHandleOnStandIn(uv_loop_t* loop, uv_poll_t* handle, int fd) {
  const int original = Syscall([&] { return fcntl(fd, F_DUPFD_CLOEXEC, 3); });
  if (original < 0) return original;
  const int stand_in = Syscall([] { return eventfd(0, EFD_CLOEXEC); });
  int result = stand_in;
  if (stand_in >= 0) {
    result = Syscall([&] { return dup3(stand_in, fd, O_CLOEXEC); });
    if (result >= 0) result = uv_poll_init(loop, handle, fd);
    Syscall([&] { return dup3(original, fd, O_CLOEXEC); });
    close(stand_in);
  }
  close(original);
  return result;
}
#endif

}  // namespace

int InitPollHandle(uv_loop_t* loop, uv_poll_t* handle, int fd) {
#ifdef __linux__
  struct stat status;
  const int flags = fcntl(fd, F_GETFL);
  if (flags >= 0 && !(flags & O_NONBLOCK) && fstat(fd, &status) == 0 &&
      (S_ISFIFO(status.st_mode) || S_ISSOCK(status.st_mode))) {
    return InitPollHandleOnStandIn(loop, handle, fd);
  }
#endif
  const int was_non_blocking = SetNonBlocking(fd, true);
  if (was_non_blocking < 0) return was_non_blocking;
  const int result = uv_poll_init(loop, handle, fd);
  SetNonBlocking(fd, was_non_blocking);
  return result;
}

void ExportDescriptors(Exports& exports) {
  exports.Add<SetNonBlockingForThread>("setNonBlocking");
  exports.Add<Access>("access");
  exports.Add<SetCloseOnExec>("setCloseOnExec");
  exports.Add<Open>("open");
  exports.Add<Duplicate>("dup");
  exports.Add<Pipe>("pipe");
  exports.Add<FileOffset>("fileOffset");
  exports.Add<TypedBytes>("typedBytes");
  exports.Add<Read>("read");
  exports.Add<Write>("write");
  exports.Add<ReadVector>("readv");
  exports.Add<WriteVector>("writev");
}

}  // namespace edgewise
