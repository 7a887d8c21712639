#include <cerrno>

#include "posix/events.h"

namespace edgewise {
namespace {

int Probe(Ints pairs, int count, int timeout) {
  if (count < 0 || static_cast<size_t>(count) > pairs.size / 2) return UV_EINVAL;
  std::vector<pollfd> fds(count);
  for (int i = 0; i < count; i++) {
    fds[i] = {pairs.data[2 * i], static_cast<short>(ToPollEvents(pairs.data[2 * i + 1])), 0};
  }
  int found;
  // An interrupted wait goes back to the caller, who knows how much time is left.
  do {
    found = poll(fds.data(), count, timeout);
  } while (found < 0 && errno == EINTR && timeout == 0);
  if (found < 0 && errno != EINTR) return -errno;
  for (int i = 0; i < count; i++) pairs.data[2 * i + 1] = found > 0 ? FromPollEvents(fds[i].revents) : 0;
  return found > 0 ? found : 0;
}

}  // namespace

void ExportProbe(Exports& exports) { exports.Add<Probe>("probe"); }

}  // namespace edgewise
