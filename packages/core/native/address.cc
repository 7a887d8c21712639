#include "address.h"

#include <cstdlib>

#ifdef _WIN32
#include <afunix.h>
#else
#include <sys/un.h>
#endif

namespace edgewise {
namespace {

constexpr size_t kPathOffset = offsetof(sockaddr_un, sun_path);

// The interface that a zone gives by its number, as RFC 4007 allows, or 0. On Unix libuv takes only names.
unsigned NumberedInterface(const std::string& zone) {
  if (zone.empty() || zone.size() > 9 || zone.find_first_not_of("0123456789") != std::string::npos) return 0;
  const auto index = static_cast<unsigned>(std::atoi(zone.c_str()));
  char name[UV_IF_NAMESIZE];
  size_t size = sizeof(name);
  return uv_if_indextoiid(index, name, &size) == 0 ? index : 0;
}

int EncodeIp(const std::string& host, int port, Bytes out) {
  if (host.find('\0') != std::string::npos) return UV_EINVAL;
  Address address;
  if (uv_ip4_addr(host.c_str(), port, address.as<sockaddr_in>()) == 0) {
    address.length = sizeof(sockaddr_in);
  } else if (uv_ip6_addr(host.c_str(), port, address.as<sockaddr_in6>()) == 0) {
    address.length = sizeof(sockaddr_in6);
    // libuv ignores a zone that names no interface.
    auto& scope = address.as<sockaddr_in6>()->sin6_scope_id;
    if (const size_t mark = host.find('%'); mark != std::string::npos && scope == 0) {
      scope = NumberedInterface(host.substr(mark + 1));
      if (scope == 0) return UV_ENODEV;
    }
  } else {
    return UV_EINVAL;
  }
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
  char text[INET6_ADDRSTRLEN + UV_IF_NAMESIZE] = "";
  if (address.storage.ss_family == AF_INET) {
    uv_ip4_name(address.as<sockaddr_in>(), text, sizeof(text));
    return text;
  }
  if (address.storage.ss_family == AF_INET6) {
    uv_ip6_name(address.as<sockaddr_in6>(), text, sizeof(text));
    const std::string host = text;
    const unsigned zone = address.as<sockaddr_in6>()->sin6_scope_id;
    size_t size = sizeof(text);
    return zone != 0 && uv_if_indextoiid(zone, text, &size) == 0 ? host + '%' + text : host;
  }
  const size_t length = address.length;
  if (length <= kPathOffset) return "";
  const std::string path(address.as<char>() + kPathOffset, length - kPathOffset);
#ifdef __linux__
  if (path[0] == '\0') return path;
#endif
  return path.c_str();
}

// The port is at the same offset in both IP families.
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
