#pragma once

#include <algorithm>
#include <cstring>

#include "platform.h"

namespace edgewise {

// Mirror src/socket/address.ts and src/socket/socket.ts.
enum Family : int { kUnix = 1, kIPv4 = 4, kIPv6 = 6 };
enum SocketType : int { kStream = 0, kDatagram = 1, kSeqpacket = 2 };

// A socket address. JavaScript keeps one as opaque bytes, which need be neither aligned nor valid.
struct Address {
  static constexpr size_t kSize = 128;

  Address() = default;
  explicit Address(Bytes bytes) : length(static_cast<socklen_t>(std::min(bytes.size, kSize))) {
    std::copy_n(bytes.data, length, reinterpret_cast<uint8_t*>(&storage));
  }

  // Returns the length, or an error if `out` is too small.
  int CopyTo(Bytes out) const {
    const size_t size = std::min<size_t>(length, kSize);
    if (out.size < size) return UV_EINVAL;
    std::copy_n(reinterpret_cast<const uint8_t*>(&storage), size, out.data);
    return static_cast<int>(size);
  }

  template <typename T = sockaddr>
  T* as() {
    return reinterpret_cast<T*>(&storage);
  }

  sockaddr_storage storage{};
  socklen_t length = kSize;
};

static_assert(sizeof(sockaddr_storage) == Address::kSize);

}  // namespace edgewise
