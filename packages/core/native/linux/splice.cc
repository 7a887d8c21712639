#include <signal.h>
#include <sys/ioctl.h>
#include <sys/sendfile.h>
#include <sys/stat.h>

#include "posix/syscall.h"

namespace edgewise {
namespace {

// These calls have no MSG_DONTWAIT, and whoever shares a descriptor can switch it to blocking mode. Only
// splice has a flag of its own for a pipe.
bool MayBlock(int fd, bool splicing) {
  const int flags = fcntl(fd, F_GETFL);
  if (flags < 0 || (flags & O_NONBLOCK)) return false;
  struct stat status;
  return fstat(fd, &status) == 0 && !S_ISREG(status.st_mode) && !(splicing && S_ISFIFO(status.st_mode));
}

// Runs a call with SIGPIPE blocked, since splice and sendfile have no MSG_NOSIGNAL. Node ignores SIGPIPE only
// until a listener for it has come and gone.
template <typename Call>
int Transfer(int from, int to, int length, bool splicing, Call call) {
  if (length < 0 || MayBlock(from, splicing) || MayBlock(to, splicing)) return UV_EINVAL;
  sigset_t broken_pipe, before;
  sigemptyset(&broken_pipe);
  sigaddset(&broken_pipe, SIGPIPE);
  pthread_sigmask(SIG_BLOCK, &broken_pipe, &before);
  const int result = Syscall(call);
  if (sigismember(&before, SIGPIPE)) return result;
  // A call that moved a part has raised the signal too, if the rest met a broken pipe.
  const timespec now{};
  if (result == UV_EPIPE || (result > 0 && result < length))
    Syscall([&] { return sigtimedwait(&broken_pipe, nullptr, &now); });
  pthread_sigmask(SIG_SETMASK, &before, nullptr);
  return result;
}

int Splice(int from, int to, int length) {
  return Transfer(from, to, length, true,
                  [&] { return splice(from, nullptr, to, nullptr, length, SPLICE_F_NONBLOCK); });
}

int SendFile(int from, int to, int length) {
  return Transfer(from, to, length, false, [&] { return sendfile(to, from, nullptr, length); });
}

int WriteRoom(int fd) {
  int size, used;
  socklen_t length = sizeof(size);
  if (getsockopt(fd, SOL_SOCKET, SO_SNDBUF, &size, &length) == 0)
    return ioctl(fd, TIOCOUTQ, &used) < 0 ? -errno : std::max(size - used, 0);
  size = fcntl(fd, F_GETPIPE_SZ);
  return size < 0 || ioctl(fd, FIONREAD, &used) < 0 ? -errno : std::max(size - used, 0);
}

int ResizePipe(int fd, int size) {
  return Syscall([&] { return fcntl(fd, F_SETPIPE_SZ, size); });
}

}  // namespace

void ExportSplice(Exports& exports) {
  exports.Add<Splice>("splice");
  exports.Add<SendFile>("sendFile");
  exports.Add<WriteRoom>("writeRoom");
  exports.Add<ResizePipe>("resizePipe");
}

}  // namespace edgewise
