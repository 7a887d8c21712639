// On Windows a descriptor is a SOCKET. That is a kernel handle, and so fits in 32 bits.
#pragma once

#include "environment.h"

// Winsock's names for these differ, or depend on the age of its headers.
#define SHUT_RD SD_RECEIVE
#define SHUT_WR SD_SEND
#define SHUT_RDWR SD_BOTH
#ifndef TCP_KEEPIDLE
#define TCP_KEEPIDLE 3
#endif
#ifndef TCP_KEEPCNT
#define TCP_KEEPCNT 16
#endif
#ifndef TCP_KEEPINTVL
#define TCP_KEEPINTVL 17
#endif

namespace edgewise {

// libuv's number for the error that Linux gives in the same case.
inline int ToUvError(int code) {
  switch (code) {
    case WSAENETRESET:
      return UV_ECONNRESET;
    case WSAEDESTADDRREQ:
      return UV_EDESTADDRREQ;
    case WSAEHOSTDOWN:
      return UV_EHOSTDOWN;
    case WSAENETDOWN:
      return UV_ENETDOWN;
    case WSAENOPROTOOPT:
      return UV_ENOPROTOOPT;
    case WSAEOPNOTSUPP:
      return UV_ENOTSUP;
    default:
      return uv_translate_sys_error(code);
  }
}

// Makes a Winsock call, and gives its result or libuv's error.
template <typename Call>
int Syscall(Call call) {
  const int result = static_cast<int>(call());
  return result >= 0 ? result : ToUvError(WSAGetLastError());
}

// Winsock keeps to the size that it is told, so it needs nothing like posix/fenced-memory.h.
template <typename Call>
int WithFence(Bytes bytes, Call call) {
  return call(bytes.data);
}

inline HANDLE ToHandle(int fd) { return reinterpret_cast<HANDLE>(static_cast<intptr_t>(fd)); }

inline int MakeNonBlocking(int fd) {
  u_long on = 1;
  return Syscall([&] { return ioctlsocket(fd, FIONBIO, &on); });
}

// A non-blocking socket that no child inherits: a new one, or the duplicate that `original` describes.
inline int OpenSocket(int domain, int type, WSAPROTOCOL_INFOW* original = nullptr) {
  const int protocol = original ? FROM_PROTOCOL_INFO : 0;
  const DWORD flags = WSA_FLAG_OVERLAPPED | WSA_FLAG_NO_HANDLE_INHERIT;
  const int fd = Syscall([&] { return WSASocketW(domain, type, protocol, original, 0, flags); });
  if (fd >= 0) MakeNonBlocking(fd);
  return fd;
}

}  // namespace edgewise
