#include "sockets.h"

namespace edgewise {
namespace {

int CreateRaw(Environment* environment, int domain, int type, int protocol) {
  const auto create = [&](int flags) {
    return Syscall([&] { return socket(domain, type | flags, protocol); });
  };
#ifdef __linux__
  if (!environment->portable) return environment->Own(create(SOCK_NONBLOCK | SOCK_CLOEXEC));
#endif
  return environment->Own(Prepare(create(0)));
}

int Create(Environment* environment, int family, int type) {
  return CreateRaw(environment, ToDomain(family), ToType(type), 0);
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

int Connect(int fd, Bytes bytes) {
  Address address(bytes);
  // An interrupted connect carries on in the background, like one in progress.
  return connect(fd, address.as(), address.length) == 0 || errno == EINPROGRESS || errno == EINTR ? 0
                                                                                                  : -errno;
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

int PeerCredentials(int fd, Ints out) {
  if (out.size < 3) return UV_EINVAL;
#ifdef __linux__
  ucred peer{};
  if (const int error = GetSocketOption(fd, SOL_SOCKET, SO_PEERCRED, peer)) return error;
  // With no peer, Linux succeeds and gives -1.
  if (peer.uid == static_cast<uid_t>(-1)) return UV_ENOTCONN;
#else
  struct {
    pid_t pid = 0;
    uid_t uid;
    gid_t gid;
  } peer;
  if (getpeereid(fd, &peer.uid, &peer.gid) < 0) return -errno;
#endif
  out.data[0] = peer.pid;
  out.data[1] = static_cast<int32_t>(peer.uid);
  out.data[2] = static_cast<int32_t>(peer.gid);
  return 0;
}

}  // namespace

int AcceptFrom([[maybe_unused]] Environment* environment, int fd, Address& peer) {
#ifdef __linux__
  if (!environment->portable) {
    return Syscall([&] { return accept4(fd, peer.as(), &peer.length, SOCK_NONBLOCK | SOCK_CLOEXEC); });
  }
#endif
  return Prepare(Syscall([&] { return accept(fd, peer.as(), &peer.length); }));
}

void ExportPlatformSockets(Exports& exports) {
  exports.Add<Create>("socket");
  exports.Add<CreateRaw>("rawSocket");
  exports.Add<Pair>("socketPair");
  exports.Add<Connect>("connect");
  exports.Add<Name>("socketName");
  exports.Add<Receive>("recv");
  exports.Add<Send>("send");
  exports.Add<Vectored<false>>("recvv");
  exports.Add<Vectored<true>>("sendv");
  exports.Add<PeerCredentials>("peerCredentials");
}

}  // namespace edgewise
