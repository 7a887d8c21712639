// Reads and writes that never wait, on a descriptor whose blocking mode must be left alone. O_NONBLOCK
// belongs to the open file, so setting it would give EAGAIN to every process that shares the file.
#include <limits.h>
#ifdef __linux__
#include <sys/syscall.h>
#endif

#include <string>

#include "posix/read-to-end.h"
#include "posix/select.h"

namespace edgewise {
namespace {

// Mirrors src/fd/shared-fd.ts.
enum Kind : int { kFile, kPipe, kSocket, kDevice };

using Iovecs = std::vector<iovec>;

int Plain(int fd, bool writing, const Iovecs& iovecs) {
  return writing ? writev(fd, iovecs.data(), iovecs.size()) : readv(fd, iovecs.data(), iovecs.size());
}

int OnSocket(int fd, bool writing, Iovecs& iovecs) {
  msghdr header{};
  header.msg_iov = iovecs.data();
  header.msg_iovlen = iovecs.size();
  return writing ? sendmsg(fd, &header, kSendFlags) : recvmsg(fd, &header, kReceiveFlags);
}

// The way that every system has. Once select reports room, PIPE_BUF bytes fit. It waits only if another
// process takes the room, or the input, between the two calls. On macOS, poll cannot judge every file.
int AfterSelect(int fd, int kind, bool writing, Iovecs& iovecs) {
  const int ready = SelectNow(fd);
  if (ready < 0 || !(ready & (writing ? kWritable : kReadable))) {
    errno = ready < 0 ? -ready : EAGAIN;
    return -1;
  }
  size_t room = PIPE_BUF;
  for (size_t i = 0; writing && i < iovecs.size(); i++) {
    iovecs[i].iov_len = std::min(iovecs[i].iov_len, room);
    room -= iovecs[i].iov_len;
  }
  return kind == kSocket ? OnSocket(fd, writing, iovecs) : Plain(fd, writing, iovecs);
}

#ifdef __linux__
constexpr int kNoWait = 8;  // RWF_NOWAIT, which older C libraries lack, with the calls that take it.

int OnPipe(bool portable, int fd, bool writing, Iovecs& iovecs) {
  if (!portable) {
    const int result =
        syscall(writing ? SYS_pwritev2 : SYS_preadv2, fd, iovecs.data(), iovecs.size(), -1L, -1L, kNoWait);
    // Older kernels refuse the flag on a pipe, and newer ones still do on a named FIFO. A sandbox may say
    // EPERM.
    if (result >= 0 || (errno != EOPNOTSUPP && errno != ENOSYS && errno != EPERM)) return result;
  }
  // A pipe that is opened anew has a mode of its own. That takes /proc, and the right to open the pipe.
  const std::string path = "/proc/self/fd/" + std::to_string(fd);
  const int own = open(path.c_str(), (writing ? O_WRONLY : O_RDONLY) | O_NONBLOCK | O_CLOEXEC);
  if (own < 0) return AfterSelect(fd, kPipe, writing, iovecs);
  const int result = Plain(own, writing, iovecs);
  const int error = errno;
  close(own);
  errno = error;
  return result;
}
#endif

// Gives -1 and sets errno, as a system call does.
int Transfer([[maybe_unused]] bool portable, int fd, int kind, bool writing, const Chunks& chunks) {
  Iovecs iovecs = ToIovecs(chunks);
  if (kind == kFile) return Plain(fd, writing, iovecs);
#ifdef __linux__
  // Elsewhere a send may ignore MSG_DONTWAIT, as it does on macOS.
  if (kind == kSocket && !portable) return OnSocket(fd, writing, iovecs);
  if (kind == kPipe) return OnPipe(portable, fd, writing, iovecs);
#endif
  return AfterSelect(fd, kind, writing, iovecs);
}

int ReadShared(Environment* environment, int fd, int kind, const Chunks& chunks) {
  return ReadToEnd(fd, [&] { return Transfer(environment->portable, fd, kind, false, chunks); });
}

int WriteShared(Environment* environment, int fd, int kind, const Chunks& chunks) {
  return Syscall([&] { return Transfer(environment->portable, fd, kind, true, chunks); });
}

int HasNodeStream(Environment* environment, int fd) {
  uv_loop_t* loop;
  if (napi_get_uv_event_loop(environment->env, &loop) != napi_ok) return 0;
  struct Search {
    int fd;
    bool found;
  } search{fd, false};
  const auto visit = [](uv_handle_t* handle, void* data) {
    Search& wanted = *static_cast<Search*>(data);
    uv_os_fd_t own;
    if (handle->type != UV_NAMED_PIPE && handle->type != UV_TCP) return;
    if (uv_fileno(handle, &own) == 0 && own == wanted.fd) wanted.found = true;
  };
  uv_walk(loop, visit, &search);
  return search.found;
}

}  // namespace

void ExportShared(Exports& exports) {
  exports.Add<ReadShared>("readShared");
  exports.Add<WriteShared>("writeShared");
  exports.Add<HasNodeStream>("hasNodeStream");
}

}  // namespace edgewise
