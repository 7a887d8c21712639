// What macOS tells of a socket only through proc_pidfdinfo.
#pragma once

#include <cstdint>
#include <optional>

namespace edgewise {

struct SocketInfo {
  bool listening;
  // For TCP and UDP, a number that no other socket of that protocol has had.
  uint64_t generation;
};

// Empty on other systems, and for a descriptor that is not a socket.
std::optional<SocketInfo> InspectSocket(int fd);

}  // namespace edgewise
