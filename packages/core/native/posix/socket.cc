#include "address.h"
#include "posix/syscall.h"

namespace edgewise {
namespace {

int ToDomain(int family) { return family == kIPv4 ? AF_INET : family == kIPv6 ? AF_INET6 : AF_UNIX; }

int ToType(int type) {
  return type == kDatagram ? SOCK_DGRAM : type == kSeqpacket ? SOCK_SEQPACKET : SOCK_STREAM;
}

int Create(Environment* environment, int family, int type) {
  const auto create = [&](int flags) {
    return Syscall([&] { return socket(ToDomain(family), ToType(type) | flags, 0); });
  };
#ifdef __linux__
  if (!environment->portable) return environment->Own(create(SOCK_NONBLOCK | SOCK_CLOEXEC));
#endif
  return environment->Own(Prepare(create(0)));
}

int Pair(Environment* environment, int type, Ints out) {
  if (out.size < 2) return UV_EINVAL;
  int fds[2];
#ifdef __linux__
  if (!environment->portable) {
    const int result = socketpair(AF_UNIX, ToType(type) | SOCK_NONBLOCK | SOCK_CLOEXEC, 0, fds);
    return result < 0 ? -errno : OwnPair(environment, fds, out);
  }
#endif
  if (socketpair(AF_UNIX, ToType(type), 0, fds) < 0) return -errno;
  for (const int fd : fds) Prepare(fd);
  return OwnPair(environment, fds, out);
}

int Type(int fd) {
  int type;
  socklen_t size = sizeof(type);
  if (getsockopt(fd, SOL_SOCKET, SO_TYPE, &type, &size) < 0) return -errno;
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

int AcceptFrom([[maybe_unused]] Environment* environment, int fd, Address& peer) {
#ifdef __linux__
  if (!environment->portable) {
    return Syscall([&] { return accept4(fd, peer.as(), &peer.length, SOCK_NONBLOCK | SOCK_CLOEXEC); });
  }
#endif
  return Prepare(Syscall([&] { return accept(fd, peer.as(), &peer.length); }));
}

int Accept(Environment* environment, int fd, Bytes out) {
  if (out.size <= Address::kSize) return UV_EINVAL;
  Address peer;
  const int accepted = AcceptFrom(environment, fd, peer);
  if (accepted >= 0) out.data[Address::kSize] = static_cast<uint8_t>(peer.CopyTo(out));
  return environment->Own(accepted);
}

int Connect(int fd, Bytes bytes) {
  Address address(bytes);
  // An interrupted connect carries on in the background, like one in progress.
  return connect(fd, address.as(), address.length) == 0 || errno == EINPROGRESS || errno == EINTR ? 0
                                                                                                  : -errno;
}

int Shutdown(int fd, bool read, bool write) {
  return Syscall([&] { return shutdown(fd, read && write ? SHUT_RDWR : read ? SHUT_RD : SHUT_WR); });
}

int Name(int fd, bool peer, Bytes out) {
  Address address;
  const int result =
      peer ? getpeername(fd, address.as(), &address.length) : getsockname(fd, address.as(), &address.length);
  return result < 0 ? -errno : address.CopyTo(out);
}

int Receive(int fd, Slice buffer) {
  return Syscall([&] { return recv(fd, buffer.data, Capped(buffer.size), kReceiveFlags); });
}

int Send(int fd, Slice data) {
  return Syscall([&] { return send(fd, data.data, Capped(data.size), kSendFlags); });
}

template <bool Sending>
int Vectored(int fd, const Chunks& chunks) {
  auto iovecs = ToIovecs(chunks);
  msghdr header{};
  header.msg_iov = iovecs.data();
  header.msg_iovlen = iovecs.size();
  const int result = Syscall(
      [&] { return Sending ? sendmsg(fd, &header, kSendFlags) : recvmsg(fd, &header, kReceiveFlags); });
  return header.msg_flags & MSG_TRUNC ? UV_EMSGSIZE : result;
}

}  // namespace

void ExportSockets(Exports& exports) {
  exports.Add<Create>("socket");
  exports.Add<Pair>("socketPair");
  exports.Add<Type>("socketType");
  exports.Add<Bind>("bind");
  exports.Add<Listen>("listen");
  exports.Add<Accept>("accept");
  exports.Add<Connect>("connect");
  exports.Add<Shutdown>("shutdown");
  exports.Add<Name>("socketName");
  exports.Add<Receive>("recv");
  exports.Add<Send>("send");
  exports.Add<Vectored<false>>("recvv");
  exports.Add<Vectored<true>>("sendv");
}

}  // namespace edgewise
