// Sending and receiving, with the results that Linux gives.
#pragma once

#include "sockets.h"

namespace edgewise {

// While there is any room at all, Winsock takes the whole of a send into the kernel's memory, however large.
// The limit is above the largest datagram, so one that is cut short is still refused.
constexpr size_t kLargestSend = 256 * 1024;

inline WSABUF ToBuffer(Bytes bytes, size_t limit) {
  return {static_cast<ULONG>(std::min(Capped(bytes.size), limit)), reinterpret_cast<char*>(bytes.data)};
}

inline bool IsDatagram(int fd) {
  int type = 0;
  GetSocketOption(fd, SOL_SOCKET, SO_TYPE, type);
  return type == SOCK_DGRAM;
}

// Winsock calls it a reset when a datagram has found no listener.
inline int NameReset(int fd) { return IsDatagram(fd) ? UV_ECONNREFUSED : UV_ECONNRESET; }

// Under Wine, a reset that a poll has seen reads as a clean end.
inline bool WasReset(int fd) {
  WSAPOLLFD state{static_cast<SOCKET>(fd), POLLRDNORM, 0};
  return WSAPoll(&state, 1, 0) > 0 && (state.revents & POLLERR) && !IsDatagram(fd);
}

// `to` is empty on a connected socket.
inline int SendBuffers(int fd, WSABUF* buffers, size_t count, Bytes to) {
  Address address(to);
  DWORD sent = 0;
  const int error = Syscall([&] {
    return WSASendTo(fd, buffers, static_cast<DWORD>(count), &sent, 0, to.size > 0 ? address.as() : nullptr,
                     address.length, nullptr, nullptr);
  });
  switch (error) {
    case 0:
      return static_cast<int>(sent);
    case UV_ECONNABORTED:  // the peer had closed, and answered an earlier send with a reset
      return UV_EPIPE;
    case UV_ECONNRESET:
      return NameReset(fd);
    case UV_EINVAL:
    case UV_ENOTCONN:
      return to.size == 0 && IsDatagram(fd) ? UV_EDESTADDRREQ : error;
    default:
      return error;
  }
}

// `UV_EMSGSIZE` means that the buffers hold the start of a datagram, and `from` its sender.
inline int ReceiveBuffers(int fd, WSABUF* buffers, size_t count, DWORD flags, Address* from) {
  DWORD received = 0;
  const int error = Syscall([&] {
    return WSARecvFrom(fd, buffers, static_cast<DWORD>(count), &received, &flags, from ? from->as() : nullptr,
                       from ? &from->length : nullptr, nullptr, nullptr);
  });
  switch (error) {
    case 0:
      return received == 0 && WasReset(fd) ? UV_ECONNRESET : static_cast<int>(received);
    case UV_ECONNABORTED:
    case UV_ECONNRESET:
      return NameReset(fd);
    case UV_EINVAL:  // not bound yet
      return IsDatagram(fd) ? UV_EAGAIN : error;
    default:
      return error;
  }
}

}  // namespace edgewise
