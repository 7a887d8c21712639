// The socket calls that are the same on every platform.
#include "sockets.h"

namespace edgewise {
namespace {

int Type(int fd) {
  int type;
  if (const int error = GetSocketOption(fd, SOL_SOCKET, SO_TYPE, type)) return error;
  for (const int known : {kStream, kDatagram, kSeqpacket}) {
    if (ToType(known) == type) return known;
  }
  return UV_ESOCKTNOSUPPORT;
}

int Bind(int fd, Bytes bytes) {
  Address address(bytes);
  return Syscall([&] { return bind(fd, address.as(), address.length); });
}

int Listen(int fd, int backlog) {
  return Syscall([&] { return listen(fd, backlog); });
}

int Accept(Environment* environment, int fd, Bytes out) {
  if (out.size <= Address::kSize) return UV_EINVAL;
  Address peer;
  const int accepted = AcceptFrom(environment, fd, peer);
  if (accepted >= 0) out.data[Address::kSize] = static_cast<uint8_t>(peer.CopyTo(out));
  return environment->Own(accepted);
}

int Shutdown(int fd, bool read, bool write) {
  return Syscall([&] { return shutdown(fd, read && write ? SHUT_RDWR : read ? SHUT_RD : SHUT_WR); });
}

}  // namespace

void ExportSockets(Exports& exports) {
  exports.Add<Type>("socketType");
  exports.Add<Bind>("bind");
  exports.Add<Listen>("listen");
  exports.Add<Accept>("accept");
  exports.Add<Shutdown>("shutdown");
  ExportPlatformSockets(exports);
}

}  // namespace edgewise
