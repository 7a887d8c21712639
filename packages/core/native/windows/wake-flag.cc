// Only a socket can be watched, so a wake flag is a UDP socket on loopback that is connected to itself.
// It hears from nobody else, and never holds more than one datagram.
#include "sockets.h"

namespace edgewise {
namespace {

int Take(int fd) {
  char byte;
  return Syscall([&] { return recv(fd, &byte, 1, 0); });
}

int ConnectToItself(int fd) {
  Address self;
  uv_ip4_addr("127.0.0.1", 0, self.as<sockaddr_in>());
  if (const int error = SetSocketOption(fd, SOL_SOCKET, SO_EXCLUSIVEADDRUSE, 1)) return error;
  if (const int error = Syscall([&] { return bind(fd, self.as(), sizeof(sockaddr_in)); })) return error;
  if (const int error = Syscall([&] { return getsockname(fd, self.as(), &self.length); })) return error;
  if (const int error = Syscall([&] { return connect(fd, self.as(), self.length); })) return error;
  // Until it was connected, anyone could send to it.
  for (int result = 0; result >= 0 || result == UV_EMSGSIZE;) result = Take(fd);
  return 0;
}

}  // namespace

int OpenWakeFlag(bool, WakeFlagEnds& out) {
  const int fd = OpenSocket(AF_INET, SOCK_DGRAM);
  if (fd < 0) return fd;
  out = {fd, fd};
  return ConnectToItself(fd);
}

void SetWakeFlag(const WakeFlagEnds& ends) { send(ends.write, "", 1, 0); }

void ClearWakeFlag(const WakeFlagEnds& ends) {
  if (Take(ends.read) != UV_EAGAIN) return;
  // Loopback may deliver after `send` has returned. A datagram left behind would keep the flag set for ever.
  WSAPOLLFD arrival{static_cast<SOCKET>(ends.read), POLLRDNORM, 0};
  WSAPoll(&arrival, 1, 1000);
  Take(ends.read);
}

}  // namespace edgewise
