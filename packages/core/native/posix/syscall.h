#pragma once

#include <fcntl.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <sys/socket.h>
#include <sys/uio.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>

#include "environment.h"

namespace edgewise {

inline int ToUvError(int code) { return -code; }

// Makes a system call, again if a signal interrupts it, and gives its result or libuv's error (-errno).
template <typename Call>
int Syscall(Call call) {
  for (;;) {
    const auto result = call();
    if (result >= 0) return static_cast<int>(result);
    if (errno != EINTR) return -errno;
  }
}

inline std::vector<iovec> ToIovecs(const Chunks& chunks) {
  std::vector<iovec> iovecs;
  iovecs.reserve(chunks.size());
  size_t total = 0;
  for (const Bytes& chunk : chunks) {
    const size_t size = Capped(total + chunk.size) - total;
    iovecs.push_back({chunk.data, size});
    total += size;
  }
  return iovecs;
}

// Another process that shares a socket can switch it to blocking mode, so each call says not to wait.
constexpr int kReceiveFlags = MSG_DONTWAIT;
#ifdef MSG_NOSIGNAL
constexpr int kSendFlags = MSG_DONTWAIT | MSG_NOSIGNAL;
#else
constexpr int kSendFlags = MSG_DONTWAIT;
#endif

// Does in further calls what Linux can do as it creates a descriptor. An error passes through.
inline int Prepare(int fd) {
  if (fd < 0) return fd;
  fcntl(fd, F_SETFD, FD_CLOEXEC);
  fcntl(fd, F_SETFL, fcntl(fd, F_GETFL) | O_NONBLOCK);
  return fd;
}

// Takes ownership of a new pair of descriptors and hands them to JavaScript.
inline int OwnPair(Environment* environment, const int (&fds)[2], Ints out) {
  for (int i = 0; i < 2; i++) out.data[i] = environment->Own(fds[i]);
  return 0;
}

}  // namespace edgewise
