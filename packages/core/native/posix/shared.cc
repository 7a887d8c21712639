// Reads and writes that never wait, on a descriptor whose blocking mode must be left alone. O_NONBLOCK
// belongs to the open file, so setting it would give EAGAIN to every process that shares the file.
#include <limits.h>
#include <termios.h>
#ifdef __linux__
#include <sys/syscall.h>
#endif

#include <string>

#include "posix/read-to-end.h"
#include "posix/select.h"

namespace edgewise {
namespace {

// Mirrors src/fd/shared-fd.ts.
enum Kind : int { kFile, kPipe, kSocket, kDevice, kTerminal };

using Iovecs = Span<iovec>;

int Plain(int fd, bool writing, Iovecs iovecs) {
  return writing ? writev(fd, iovecs.data, iovecs.size) : readv(fd, iovecs.data, iovecs.size);
}

int OnSocket(int fd, bool writing, Iovecs iovecs) {
  msghdr header{};
  header.msg_iov = iovecs.data;
  header.msg_iovlen = iovecs.size;
  return writing ? sendmsg(fd, &header, kSendFlags) : recvmsg(fd, &header, kReceiveFlags);
}

// Sets errno if it returns false. It uses select, because on macOS poll cannot judge every file.
bool IsReady(int fd, bool writing) {
  const int ready = SelectNow(fd);
  errno = ready < 0 ? -ready : EAGAIN;
  return ready >= 0 && (ready & (writing ? kWritable : kReadable));
}

// The way that every system has. Once select reports room, PIPE_BUF bytes fit. It waits only if another
// process takes the room, or the input, between the two calls.
int AfterSelect(int fd, int kind, bool writing, Iovecs iovecs) {
  if (!IsReady(fd, writing)) return -1;
  size_t room = PIPE_BUF;
  for (size_t i = 0; writing && i < iovecs.size; i++) {
    iovecs.data[i].iov_len = std::min(iovecs.data[i].iov_len, room);
    room -= iovecs.data[i].iov_len;
  }
  return kind == kSocket ? OnSocket(fd, writing, iovecs) : Plain(fd, writing, iovecs);
}

// A terminal that reports room promises only one byte. This is slow, so ReopenTerminal is tried first.
int WriteBytewise(int fd, Iovecs iovecs) {
  constexpr int kMostPerCall = 64;
  int count = 0;
  for (size_t i = 0; i < iovecs.size; i++) {
    const char* bytes = static_cast<const char*>(iovecs.data[i].iov_base);
    for (size_t at = 0; at < iovecs.data[i].iov_len && count < kMostPerCall; at++, count++) {
      if (!IsReady(fd, true) || write(fd, bytes + at, 1) < 0) return count > 0 ? count : -1;
    }
  }
  return count;
}

#ifdef __linux__
constexpr int kNoWait = 8;  // RWF_NOWAIT, which older C libraries lack, with the calls that take it.

int OnPipe(bool portable, int fd, bool writing, Iovecs iovecs) {
  if (!portable) {
    const int result =
        syscall(writing ? SYS_pwritev2 : SYS_preadv2, fd, iovecs.data, iovecs.size, -1L, -1L, kNoWait);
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
int Attempt([[maybe_unused]] bool portable, int fd, int kind, bool writing, Iovecs iovecs) {
  if (kind == kFile) return Plain(fd, writing, iovecs);
  if (kind == kTerminal && writing) return WriteBytewise(fd, iovecs);
#ifdef __linux__
  // Elsewhere a send may ignore MSG_DONTWAIT, as it does on macOS.
  if (kind == kSocket && !portable) return OnSocket(fd, writing, iovecs);
  if (kind == kPipe) return OnPipe(portable, fd, writing, iovecs);
#endif
  return AfterSelect(fd, kind, writing, iovecs);
}

int Transfer(Environment* environment, int fd, int kind, bool writing, Iovecs iovecs) {
  const auto attempt = [&] { return Attempt(environment->portable, fd, kind, writing, iovecs); };
  return writing ? Syscall(attempt) : ReadToEnd(fd, attempt);
}

// One buffer has a function of its own, which spares making and reading an array for each call.
int TransferShared(Environment* environment, int fd, int kind, bool writing, Slice slice) {
  iovec one{slice.data, static_cast<size_t>(Capped(slice.size))};
  return Transfer(environment, fd, kind, writing, {&one, 1});
}

int TransferSharedVector(Environment* environment, int fd, int kind, bool writing, const Chunks& chunks) {
  std::vector<iovec> iovecs = ToIovecs(chunks);
  return Transfer(environment, fd, kind, writing, {iovecs.data(), iovecs.size()});
}

// A pipe takes a write of up to PIPE_BUF bytes whole or not at all.
int WriteTextToPipe(Environment* environment, int fd, const std::string& text) {
  iovec one{const_cast<char*>(text.data()), text.size()};
  return text.size() > PIPE_BUF ? UV_EMSGSIZE : Transfer(environment, fd, kPipe, true, {&one, 1});
}

// Opens the terminal of a descriptor anew, which gives it a blocking mode that no other process sees.
int ReopenTerminal(Environment* environment, int fd, bool writing) {
  char name[PATH_MAX];
  // Opening the master side of a pseudo-terminal would make a new one.
  if (!isatty(fd) || ptsname_r(fd, name, sizeof(name)) == 0) return UV_ENOTTY;
  const int flags = (writing ? O_WRONLY : O_RDONLY) | O_NONBLOCK | O_CLOEXEC | O_NOCTTY;
  int own = open(("/proc/self/fd/" + std::to_string(fd)).c_str(), flags);
  if (own < 0 && ttyname_r(fd, name, sizeof(name)) == 0) own = open(name, flags);
  // After su, the terminal belongs to another user. Anyone may open the session's terminal by this name.
  if (own < 0 && tcgetsid(fd) == getsid(0)) own = open("/dev/tty", flags);
  return own < 0 ? UV_EACCES : environment->Own(own);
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
  exports.Add<TransferShared>("transferShared");
  exports.Add<TransferSharedVector>("transferSharedVector");
  exports.Add<WriteTextToPipe>("writeTextToPipe");
  exports.Add<ReopenTerminal>("reopenTerminal");
  exports.Add<HasNodeStream>("hasNodeStream");
}

}  // namespace edgewise
