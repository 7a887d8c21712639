#include "posix/socket-info.h"

#include <unistd.h>

#include <cstddef>

#ifdef __APPLE__
#include <libproc.h>
#else
// Null, unless the tests' model of macOS has been preloaded.
extern "C" __attribute__((weak)) int proc_pidfdinfo(int pid, int fd, int flavor, void* buffer, int size);
#endif

namespace edgewise {
namespace {

// The fields of socket_fdinfo that are used.
struct Fields {
  char before_options[188];
  uint16_t options;
  char before_generation[82];
  uint64_t generation;
  char rest[512];
};

constexpr int kSocketFlavor = 3;
constexpr int kAcceptsConnections = 2;

#ifdef __APPLE__
static_assert(sizeof(Fields) == sizeof(socket_fdinfo));
static_assert(offsetof(Fields, options) == offsetof(socket_fdinfo, psi.soi_options));
static_assert(offsetof(Fields, generation) == offsetof(socket_fdinfo, psi.soi_proto.pri_in.insi_gencnt));
static_assert(kSocketFlavor == PROC_PIDFDSOCKETINFO && kAcceptsConnections == SO_ACCEPTCONN);
#endif

}  // namespace

std::optional<SocketInfo> InspectSocket(int fd) {
#ifndef __APPLE__
  if (!proc_pidfdinfo) return {};
#endif
  Fields fields;
  if (proc_pidfdinfo(getpid(), fd, kSocketFlavor, &fields, sizeof(fields)) <= 0) return {};
  return SocketInfo{(fields.options & kAcceptsConnections) != 0, fields.generation};
}

}  // namespace edgewise
