#include <string_view>

#include "sockets.h"

#ifndef _WIN32
#include "posix/fenced-memory.h"
#include "posix/socket-info.h"
#endif

namespace edgewise {
namespace {

struct Option {
  std::string_view name;
  int level;
  int number;
};

constexpr Option kOptions[] = {
    {"SO_ACCEPTCONN", SOL_SOCKET, SO_ACCEPTCONN},
    {"SO_BROADCAST", SOL_SOCKET, SO_BROADCAST},
    {"SO_KEEPALIVE", SOL_SOCKET, SO_KEEPALIVE},
    {"SO_RCVBUF", SOL_SOCKET, SO_RCVBUF},
    {"SO_REUSEADDR", SOL_SOCKET, SO_REUSEADDR},
    {"SO_SNDBUF", SOL_SOCKET, SO_SNDBUF},
#ifndef _WIN32
    {"SO_REUSEPORT", SOL_SOCKET, SO_REUSEPORT},
    {"SO_TIMESTAMP", SOL_SOCKET, SO_TIMESTAMP},
#endif
    {"TCP_NODELAY", IPPROTO_TCP, TCP_NODELAY},
#ifdef __APPLE__
    {"TCP_KEEPIDLE", IPPROTO_TCP, TCP_KEEPALIVE},
#else
    {"TCP_KEEPIDLE", IPPROTO_TCP, TCP_KEEPIDLE},
#endif
    {"TCP_KEEPINTVL", IPPROTO_TCP, TCP_KEEPINTVL},
    {"TCP_KEEPCNT", IPPROTO_TCP, TCP_KEEPCNT},
    {"IP_TTL", IPPROTO_IP, IP_TTL},
    {"IP_MULTICAST_LOOP", IPPROTO_IP, IP_MULTICAST_LOOP},
    {"IP_MULTICAST_TTL", IPPROTO_IP, IP_MULTICAST_TTL},
    {"IPV6_MULTICAST_HOPS", IPPROTO_IPV6, IPV6_MULTICAST_HOPS},
    {"IPV6_MULTICAST_LOOP", IPPROTO_IPV6, IPV6_MULTICAST_LOOP},
    {"IPV6_UNICAST_HOPS", IPPROTO_IPV6, IPV6_UNICAST_HOPS},
    {"IPV6_V6ONLY", IPPROTO_IPV6, IPV6_V6ONLY},
};

#ifdef __APPLE__
// SO_LINGER counts ticks there. Either way the kernel keeps ticks, 100 to a second, in a short.
constexpr int kLinger = SO_LINGER_SEC, kLongestLinger = INT16_MAX / 100;
#else
constexpr int kLinger = SO_LINGER, kLongestLinger = UINT16_MAX;
#endif

const Option* Find(const std::string& name) {
  for (const Option& option : kOptions) {
    if (option.name == name) return &option;
  }
  return nullptr;
}

int GetOption(int fd, const std::string& name) {
  const Option* option = Find(name);
  if (!option) return UV_ENOPROTOOPT;
  int value = 0;
  const int error = GetSocketOption(fd, option->level, option->number, value);
#ifndef _WIN32
  // macOS has the flag, but getsockopt does not give it.
  if (error == UV_ENOPROTOOPT && name == "SO_ACCEPTCONN") {
    if (const auto info = InspectSocket(fd)) return info->listening;
  }
#endif
  return error ? error : value;
}

int SetOption(int fd, const std::string& name, int value) {
  const Option* option = Find(name);
  return option ? SetSocketOption(fd, option->level, option->number, value) : UV_ENOPROTOOPT;
}

int GetOptionBytes(int fd, int level, int number, Bytes out) {
  auto size = static_cast<socklen_t>(Capped(out.size));
  const int error = WithFence(out, [&](uint8_t* value) {
    return Syscall([&] { return getsockopt(fd, level, number, reinterpret_cast<char*>(value), &size); });
  });
  return error < 0 ? error : static_cast<int>(size);
}

int SetOptionBytes(int fd, int level, int number, Bytes value) {
  const auto size = static_cast<socklen_t>(Capped(value.size));
  return WithFence(value, [&](uint8_t* copy) {
    return Syscall([&] { return setsockopt(fd, level, number, reinterpret_cast<char*>(copy), size); });
  });
}

int TakeError(int fd, Ints out) {
  if (out.size < 1) return UV_EINVAL;
  int pending = 0;
  const int error = GetSocketOption(fd, SOL_SOCKET, SO_ERROR, pending);
  out.data[0] = pending == 0 ? 0 : ToUvError(pending);
  return error;
}

// With IP_RECVERR, Linux also queues a copy of each ICMP error. Unread copies keep the socket in error, and
// fill its receive buffer until it drops every datagram.
int DropErrorQueue([[maybe_unused]] int fd) {
#ifdef __linux__
  int ipv4 = 0, ipv6 = 0;
  GetSocketOption(fd, IPPROTO_IP, IP_RECVERR, ipv4);
  GetSocketOption(fd, IPPROTO_IPV6, IPV6_RECVERR, ipv6);
  // The bound keeps a flood from holding the thread.
  for (int left = ipv4 || ipv6 ? 1024 : 0; left > 0; left--) {
    if (recv(fd, nullptr, 0, MSG_ERRQUEUE | MSG_DONTWAIT) < 0) break;
  }
#endif
  return 0;
}

int GetLinger(int fd, Ints out) {
  if (out.size < 1) return UV_EINVAL;
  linger value{};
  const int error = GetSocketOption(fd, SOL_SOCKET, kLinger, value);
  out.data[0] = value.l_onoff ? value.l_linger : -1;
  return error;
}

int SetLinger(int fd, int seconds) {
  linger value{};
  value.l_onoff = seconds >= 0;
  value.l_linger = static_cast<decltype(value.l_linger)>(std::clamp(seconds, 0, kLongestLinger));
  return SetSocketOption(fd, SOL_SOCKET, kLinger, value);
}

// An interface is given by its address in IPv4 and by the zone of an address in IPv6.
int SetMembership(int fd, bool join, Bytes group_bytes, Bytes interface_bytes) {
  Address group(group_bytes), via(interface_bytes);
  if (group.storage.ss_family == AF_INET6) {
    const ipv6_mreq request{group.as<sockaddr_in6>()->sin6_addr, via.as<sockaddr_in6>()->sin6_scope_id};
    return SetSocketOption(fd, IPPROTO_IPV6, join ? IPV6_JOIN_GROUP : IPV6_LEAVE_GROUP, request);
  }
  const ip_mreq request{group.as<sockaddr_in>()->sin_addr, via.as<sockaddr_in>()->sin_addr};
  return SetSocketOption(fd, IPPROTO_IP, join ? IP_ADD_MEMBERSHIP : IP_DROP_MEMBERSHIP, request);
}

int SetMulticastInterface(int fd, Bytes interface_bytes) {
  Address via(interface_bytes);
  return via.storage.ss_family == AF_INET6
             ? SetSocketOption(fd, IPPROTO_IPV6, IPV6_MULTICAST_IF, via.as<sockaddr_in6>()->sin6_scope_id)
             : SetSocketOption(fd, IPPROTO_IP, IP_MULTICAST_IF, via.as<sockaddr_in>()->sin_addr);
}

}  // namespace

void ExportOptions(Exports& exports) {
  exports.Add<GetOption>("getOption");
  exports.Add<SetOption>("setOption");
  exports.Add<GetOptionBytes>("getOptionBytes");
  exports.Add<SetOptionBytes>("setOptionBytes");
  exports.Add<TakeError>("takeError");
  exports.Add<DropErrorQueue>("dropErrorQueue");
  exports.Add<GetLinger>("getLinger");
  exports.Add<SetLinger>("setLinger");
  exports.Add<SetMembership>("setMembership");
  exports.Add<SetMulticastInterface>("setMulticastInterface");
}

}  // namespace edgewise
