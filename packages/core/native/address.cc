#include "address.h"

#include <cstdlib>

#ifdef _WIN32
#include <afunix.h>
#else
#include <arpa/inet.h>
#include <net/if.h>
#include <sys/un.h>
#endif

namespace edgewise {
namespace {

constexpr size_t kPathOffset = offsetof(sockaddr_un, sun_path);

// A zone as RFC 4007 writes it: the interface's name, or on Windows its number. Empty if there is none such.
std::string ZoneOf(unsigned index) {
  if (index == 0) return "";
#ifdef _WIN32
  return std::to_string(index);
#else
  char name[IF_NAMESIZE];
  return if_indextoname(index, name) ? name : "";
#endif
}

// The interface that a zone gives by its name or its number, or 0.
unsigned InterfaceOf(const std::string& zone) {
#ifndef _WIN32
  if (const unsigned named = if_nametoindex(zone.c_str())) return named;
#endif
  if (zone.size() > 9 || zone.find_first_not_of("0123456789") != std::string::npos) return 0;
  const auto index = static_cast<unsigned>(std::atoi(zone.c_str()));
  return ZoneOf(index).empty() ? 0 : index;
}

int EncodeIp(const std::string& host, int port, Bytes out) {
  if (host.find('\0') != std::string::npos) return UV_EINVAL;
  Address address;
  auto* ipv6 = address.as<sockaddr_in6>();
  const size_t mark = host.find('%');
  if (inet_pton(AF_INET, host.c_str(), &address.as<sockaddr_in>()->sin_addr) == 1) {
    address.storage.ss_family = AF_INET;
    address.length = sizeof(sockaddr_in);
  } else if (inet_pton(AF_INET6, host.substr(0, mark).c_str(), &ipv6->sin6_addr) == 1) {
    address.storage.ss_family = AF_INET6;
    address.length = sizeof(sockaddr_in6);
    if (mark != std::string::npos) {
      ipv6->sin6_scope_id = InterfaceOf(host.substr(mark + 1));
      if (ipv6->sin6_scope_id == 0) return UV_ENODEV;
    }
  } else {
    return UV_EINVAL;
  }
  // The port is at the same offset in both IP families.
  ipv6->sin6_port = htons(static_cast<uint16_t>(port));
  return address.CopyTo(out);
}

int EncodePath(const std::string& path, Bytes out) {
  Address address;
  auto* local = address.as<sockaddr_un>();
  // An abstract name is counted, not terminated.
  const size_t size = path.size() + (path[0] == '\0' ? 0 : 1);
  if (size > sizeof(local->sun_path)) return UV_ENAMETOOLONG;
  local->sun_family = AF_UNIX;
  path.copy(local->sun_path, path.size());
  address.length = static_cast<socklen_t>(kPathOffset + size);
  return address.CopyTo(out);
}

int AddressFamily(Slice bytes) {
  switch (Address(bytes).storage.ss_family) {
    case AF_INET:
      return kIPv4;
    case AF_INET6:
      return kIPv6;
    case AF_UNIX:
    case AF_UNSPEC:  // the sender of a Unix datagram that has no name
      return kUnix;
    default:
      return UV_EAFNOSUPPORT;
  }
}

std::string AddressName(Slice bytes) {
  Address address(bytes);
  char text[INET6_ADDRSTRLEN] = "";
  if (address.storage.ss_family == AF_INET) {
    inet_ntop(AF_INET, &address.as<sockaddr_in>()->sin_addr, text, sizeof(text));
    return text;
  }
  if (address.storage.ss_family == AF_INET6) {
    inet_ntop(AF_INET6, &address.as<sockaddr_in6>()->sin6_addr, text, sizeof(text));
    const std::string zone = ZoneOf(address.as<sockaddr_in6>()->sin6_scope_id);
    return zone.empty() ? text : text + ('%' + zone);
  }
  const size_t length = address.length;
  if (length <= kPathOffset) return "";
  const std::string path(address.as<char>() + kPathOffset, length - kPathOffset);
#ifdef __linux__
  if (path[0] == '\0') return path;
#endif
  return path.c_str();
}

int AddressPort(Slice bytes) { return ntohs(Address(bytes).as<sockaddr_in>()->sin_port); }

}  // namespace

void ExportAddresses(Exports& exports) {
  exports.Add<EncodeIp>("encodeIp");
  exports.Add<EncodePath>("encodePath");
  exports.Add<AddressFamily>("addressFamily");
  exports.Add<AddressName>("addressName");
  exports.Add<AddressPort>("addressPort");
}

}  // namespace edgewise
