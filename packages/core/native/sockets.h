// The system's socket calls, and what the code that makes them shares.
#pragma once

#include "address.h"

#ifdef _WIN32
#include "windows/syscall.h"
#else
#include "posix/syscall.h"
#endif

namespace edgewise {

inline int ToDomain(int family) { return family == kIPv4 ? AF_INET : family == kIPv6 ? AF_INET6 : AF_UNIX; }

inline int ToType(int type) {
  return type == kDatagram ? SOCK_DGRAM : type == kSeqpacket ? SOCK_SEQPACKET : SOCK_STREAM;
}

template <typename T>
int GetSocketOption(int fd, int level, int number, T& value) {
  socklen_t size = sizeof(value);
  return Syscall([&] { return getsockopt(fd, level, number, reinterpret_cast<char*>(&value), &size); });
}

template <typename T>
int SetSocketOption(int fd, int level, int number, const T& value) {
  const char* bytes = reinterpret_cast<const char*>(&value);
  return Syscall([&] { return setsockopt(fd, level, number, bytes, sizeof(value)); });
}

// Each platform's folder supplies these two.
int AcceptFrom(Environment* environment, int fd, Address& peer);
void ExportPlatformSockets(Exports& exports);

}  // namespace edgewise
