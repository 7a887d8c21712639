// A model of macOS, to preload on Linux. It gives the answers that the sources of xnu and libuv say a Mac
// gives, where those differ from Linux's. It shows that the code copes with them, not that it runs on a Mac.
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <linux/sockios.h>
#include <poll.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/epoll.h>
#include <sys/ioctl.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/statfs.h>
#include <sys/syscall.h>
#include <sys/sysmacros.h>
#include <sys/uio.h>
#include <unistd.h>

#define REAL(name)                                                                       \
  ([] {                                                                                  \
    static const auto real = reinterpret_cast<decltype(&name)>(dlsym(RTLD_NEXT, #name)); \
    return real;                                                                         \
  }())

namespace {

constexpr int kOpenMax = 10240;
constexpr size_t kDefaultDatagram = 2048;
// Linux's least send buffer, which stands for macOS's default.
constexpr int kLeastBuffer = 4608;
// How much of a sender's memory may be unread before its receiver counts as full.
constexpr int kUnread = 4096;

int Fail(int error) {
  errno = error;
  return -1;
}

int Option(int fd, int name) {
  int value = -1;
  socklen_t size = sizeof(value);
  REAL(getsockopt)(fd, SOL_SOCKET, name, &value, &size);
  return value;
}

bool IsUnixDatagram(int fd) { return Option(fd, SO_TYPE) == SOCK_DGRAM && Option(fd, SO_DOMAIN) == AF_UNIX; }

bool IsShutBothWays(int fd) {
  pollfd state{fd, POLLRDHUP, 0};
  return REAL(poll)(&state, 1, 0) > 0 && state.revents & POLLRDHUP && state.revents & POLLHUP;
}

bool IsNamedFifo(int fd) {
  constexpr long kPipeFileSystem = 0x50495045;
  struct stat64 status;
  struct statfs system;
  return REAL(fstat64)(fd, &status) == 0 && S_ISFIFO(status.st_mode) && fstatfs(fd, &system) == 0 &&
         system.f_type != kPipeFileSystem;
}

// /dev/null and its like, and /dev/tty.
bool IsRefusedDevice(int fd) {
  struct stat64 status;
  return REAL(fstat64)(fd, &status) == 0 && S_ISCHR(status.st_mode) &&
         (major(status.st_rdev) == 1 || status.st_rdev == makedev(5, 0));
}

// What poll says on macOS, given what it says on Linux when asked about everything.
short Translate(const pollfd& asked, short linux_events) {
  if (IsRefusedDevice(asked.fd) || linux_events & POLLNVAL) return POLLNVAL;
  const short plain = linux_events & asked.events & (POLLIN | POLLOUT | POLLPRI);
  if (plain == linux_events || IsNamedFifo(asked.fd)) return plain;
  const bool reads = asked.events & (POLLIN | POLLPRI | POLLHUP);
  if (reads && linux_events & (POLLRDHUP | POLLHUP)) return POLLHUP | (asked.events & (POLLIN | POLLPRI));
  if (linux_events & POLLHUP) return asked.events & POLLOUT ? POLLHUP : 0;
  return plain | (linux_events & POLLERR);
}

int Narrowed(int fd) {
  const int least = 1;
  if (IsUnixDatagram(fd)) REAL(setsockopt)(fd, SOL_SOCKET, SO_SNDBUF, &least, sizeof(least));
  return fd;
}

// A read of a FIFO gives 0 on macOS whenever it has no writer. The addon's build for Linux goes on to ask
// poll whether it has ever had one, and is told so, which leaves the answer as it is on macOS.
thread_local bool fifo_read_as_ended = false;

// Lets `accept` take a connection, to drop it, when there is no descriptor for it.
int spare = open("/dev/null", O_RDONLY | O_CLOEXEC);

}  // namespace

extern "C" {

// libuv's calls to epoll stand for those to kqueue.
int epoll_ctl(int epoll, int operation, int fd, epoll_event* event) {
  if (operation == EPOLL_CTL_DEL) return REAL(epoll_ctl)(epoll, operation, fd, event);
  if (IsRefusedDevice(fd) || IsNamedFifo(fd)) return Fail(EINVAL);
  if (event->events & EPOLLPRI) {
    fputs("UV_PRIORITIZED is an invalid filter for kqueue, which spins or aborts\n", stderr);
    abort();
  }
  // With no filter for reading or writing, kqueue has nothing to report a hang-up through.
  epoll_event filters = *event;
  if (!(filters.events & EPOLLIN)) filters.events &= ~EPOLLRDHUP;
  if (!(filters.events & (EPOLLIN | EPOLLOUT))) return REAL(epoll_ctl)(epoll, EPOLL_CTL_DEL, fd, event), 0;
  const int result = REAL(epoll_ctl)(epoll, operation, fd, &filters);
  return result < 0 && errno == ENOENT ? REAL(epoll_ctl)(epoll, EPOLL_CTL_ADD, fd, &filters) : result;
}

// libuv would make those calls through io_uring, out of sight.
long syscall(long number, ...) {
  if (number == SYS_io_uring_setup) return Fail(ENOSYS);
  va_list list;
  va_start(list, number);
  long each[6];
  for (long& argument : each) argument = va_arg(list, long);
  va_end(list);
  return REAL(syscall)(number, each[0], each[1], each[2], each[3], each[4], each[5]);
}

int poll(pollfd* fds, nfds_t count, int timeout) {
  if (count > kOpenMax) return Fail(EINVAL);
  if (fifo_read_as_ended) {
    fifo_read_as_ended = false;
    fds[0].revents = POLLHUP;
    return 1;
  }
  auto* asked = static_cast<pollfd*>(calloc(count + 1, sizeof(pollfd)));
  for (nfds_t i = 0; i < count; i++) {
    const bool reads = fds[i].events & (POLLIN | POLLPRI | POLLHUP);
    asked[i] = {fds[i].fd, static_cast<short>((fds[i].events & ~POLLRDHUP) | (reads ? POLLRDHUP : 0)), 0};
    if (IsRefusedDevice(fds[i].fd)) timeout = 0;
  }
  int found = 0;
  for (int answers = 1; found == 0 && answers > 0;) {
    answers = REAL(poll)(asked, count, timeout);
    for (nfds_t i = 0; i < count; i++) {
      fds[i].revents = asked[i].fd < 0 ? 0 : Translate(fds[i], asked[i].revents);
      found += fds[i].revents != 0;
      // What macOS is silent about must not end the wait.
      if (asked[i].revents != 0) asked[i].fd = -1;
    }
    if (answers < 0) found = -1;
  }
  free(asked);
  return found;
}

ssize_t read(int fd, void* buffer, size_t size) {
  const ssize_t result = REAL(read)(fd, buffer, size);
  fifo_read_as_ended = result == 0 && IsNamedFifo(fd);
  return result;
}

ssize_t readv(int fd, const iovec* chunks, int count) {
  const ssize_t result = REAL(readv)(fd, chunks, count);
  fifo_read_as_ended = result == 0 && IsNamedFifo(fd);
  return result;
}

// A descriptor's file cannot be opened anew.
int open64(const char* path, int flags, ...) {
  va_list list;
  va_start(list, flags);
  const int mode = va_arg(list, int);
  va_end(list);
  return strstr(path, "/proc/self/fd/") == path ? Fail(ENOENT) : REAL(open64)(path, flags, mode);
}

int setsockopt(int fd, int level, int name, const void* value, socklen_t size) {
  return IsShutBothWays(fd) ? Fail(EINVAL) : REAL(setsockopt)(fd, level, name, value, size);
}

int getsockopt(int fd, int level, int name, void* value, socklen_t* size) {
  if (level == SOL_SOCKET && name == SO_ACCEPTCONN) return Fail(ENOPROTOOPT);
  return REAL(getsockopt)(fd, level, name, value, size);
}

int getpeername(int fd, sockaddr* address, socklen_t* size) {
  return IsShutBothWays(fd) ? Fail(EINVAL) : REAL(getpeername)(fd, address, size);
}

int fstat64(int fd, struct stat64* status) {
  const int result = REAL(fstat64)(fd, status);
  if (result == 0 && S_ISSOCK(status->st_mode) && Option(fd, SO_DOMAIN) != AF_UNIX)
    status->st_dev = status->st_ino = 0;
  return result;
}

// Fills in soi_options and insi_gencnt of a socket_fdinfo.
int proc_pidfdinfo(int, int fd, int, void* buffer, int size) {
  struct stat64 status;
  if (size != 792 || REAL(fstat64)(fd, &status) < 0 || !S_ISSOCK(status.st_mode)) return 0;
  const uint16_t options = Option(fd, SO_ACCEPTCONN) ? 2 : 0;
  memset(buffer, 0, size);
  memcpy(static_cast<char*>(buffer) + 188, &options, sizeof(options));
  memcpy(static_cast<char*>(buffer) + 272, &status.st_ino, sizeof(status.st_ino));
  return size;
}

int socket(int domain, int type, int protocol) {
  const int fd = REAL(socket)(domain, type, protocol);
  return fd < 0 ? fd : Narrowed(fd);
}

int socketpair(int domain, int type, int protocol, int fds[2]) {
  if (REAL(socketpair)(domain, type, protocol, fds) < 0) return -1;
  Narrowed(fds[0]);
  Narrowed(fds[1]);
  return 0;
}

int connect(int fd, const sockaddr* address, socklen_t size) {
  const int result = REAL(connect)(fd, address, size);
  return result < 0 && errno == EAGAIN && address->sa_family == AF_UNIX ? Fail(ECONNREFUSED) : result;
}

int accept(int fd, sockaddr* address, socklen_t* size) {
  const int result = REAL(accept)(fd, address, size);
  if (result >= 0 || errno != EMFILE) return result;
  close(spare);
  close(REAL(accept)(fd, nullptr, nullptr));
  spare = open("/dev/null", O_RDONLY | O_CLOEXEC);
  return Fail(EMFILE);
}

ssize_t sendmsg(int fd, const msghdr* message, int flags) {
  if (IsUnixDatagram(fd)) {
    size_t size = 0;
    for (size_t i = 0; i < message->msg_iovlen; i++) size += message->msg_iov[i].iov_len;
    if (size > kDefaultDatagram && Option(fd, SO_SNDBUF) <= kLeastBuffer) return Fail(EMSGSIZE);
    // Sooner than Linux would, so that the socket stays writable, as it does on macOS.
    if (int unread; ioctl(fd, SIOCOUTQ, &unread) == 0 && unread > kUnread) return Fail(ENOBUFS);
  }
  return REAL(sendmsg)(fd, message, flags & ~MSG_DONTWAIT);
}

ssize_t send(int fd, const void* data, size_t size, int flags) {
  iovec chunk{const_cast<void*>(data), size};
  msghdr message{};
  message.msg_iov = &chunk;
  message.msg_iovlen = 1;
  return sendmsg(fd, &message, flags);
}
}
