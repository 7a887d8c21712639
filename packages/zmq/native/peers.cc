#include "peers.h"

#include <poll.h>
#include <sys/stat.h>

#include <mutex>

#include "inproc.h"
#include "zap-guard.h"

namespace edgewise {
namespace {

#ifdef POLLRDHUP
constexpr short kEndOfInput = POLLRDHUP;
#else
// Elsewhere the end of input shows as POLLHUP, to a caller that asks about input.
constexpr short kEndOfInput = POLLIN;
#endif

// A number that tells this connection from a later one with the same descriptor, or -1 if it has ended. The
// descriptor is libzmq's and may be anything by now, so it is only looked at.
int IdentifyConnection(int fd) {
  pollfd watched{fd, kEndOfInput, 0};
  struct stat status;
  if (poll(&watched, 1, 0) > 0 && (watched.revents & ~POLLIN)) return -1;
  return fstat(fd, &status) == 0 ? static_cast<int>(status.st_ino & INT32_MAX) : -1;
}

int InprocDepartures() { return static_cast<int>(InprocNames::departures() & INT32_MAX); }

// Returns the first text that any thread has offered.
std::string AgreeOnSecret(const std::string& offer) {
  static std::mutex mutex;
  static std::string& secret = *new std::string;
  const std::lock_guard lock(mutex);
  return secret.empty() ? secret = offer : secret;
}

}  // namespace

void ExportPeers(Exports& exports) {
  exports.Add<IdentifyConnection>("identifyConnection");
  exports.Add<InprocDepartures>("inprocDepartures");
  exports.Add<AgreeOnSecret>("agreeOnSecret");
  ExportZapGuard(exports);
}

}  // namespace edgewise
