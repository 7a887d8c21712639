// poll(2), with the answers that Linux gives. macOS builds its poll on kqueue, so there it
//
// - takes OPEN_MAX descriptors at most,
// - reports POLLHUP when either direction is closed, and with it hides POLLOUT and makes up POLLPRI,
// - reports POLLNVAL for the devices that kqueue refuses, such as /dev/tty and /dev/null,
// - and is silent when the other end of a named FIFO closes.
//
// select(2) has none of these faults, but cannot tell a hang-up from data.
#include "posix/probe.h"

#include "posix/events.h"
#include "posix/select.h"
#include "posix/syscall.h"

namespace edgewise {
namespace {

constexpr size_t kMostPolled = 10240;
// How often to check for a hang-up that select cannot wait for.
constexpr int kHangUpCheckMs = 100;

int PollNow(int fd, short events) {
  pollfd one{fd, events, 0};
  return Syscall([&] { return poll(&one, 1, 0); }) > 0 ? one.revents : 0;
}

// What a descriptor is ready for, given what poll has said of it.
int Interpret(const Probed& target, int events) {
  const auto [fd, interest, unused] = target;
  const bool silent_fifo = interest & kNamedFifo && !(events & POLLERR);
  if (!(events & (POLLHUP | POLLNVAL)) && !silent_fifo) return FromPollEvents(events);
  const int selected = SelectNow(fd);
  if (selected < 0) return kError;
  const int ready = selected & interest;
  if (events & POLLNVAL) return ready;
  const int input = PollNow(fd, POLLIN);
  if (input & PollNow(fd, POLLOUT) & POLLHUP) return FromPollEvents(events & ~POLLPRI) | (ready & kPriority);
  if (events & POLLHUP) return ready | (input & POLLHUP ? interest & kReadClosed : 0);
  const bool ended =
      selected & kReadable && !(input & POLLIN) && (fcntl(fd, F_GETFL) & O_ACCMODE) != O_WRONLY;
  return ended ? FromPollEvents(POLLHUP) : ready;
}

// Returns how many descriptors poll had something to say of, or an error. Only a single call may wait.
int Poll(std::vector<Probed>& targets, int timeout) {
  std::vector<pollfd> fds;
  fds.reserve(targets.size());
  for (const auto& [fd, interest, unused] : targets) {
    // macOS reports a hang-up only if asked to.
    const int events = ToPollEvents(interest) | (interest & (kHup | kReadClosed) ? POLLHUP : 0);
    fds.push_back({fd, static_cast<short>(events), 0});
  }
  int answers = 0;
  size_t done = 0;
  do {
    const size_t count = std::min(fds.size() - done, kMostPolled);
    const auto call = [&] { return poll(fds.data() + done, count, timeout); };
    const int result = timeout == 0 ? Syscall(call) : call() < 0 ? -errno : 0;
    // An interrupted wait goes back to the caller, who knows how much time is left.
    if (result < 0 && result != UV_EINTR) return result;
    done += count;
  } while (done < fds.size());
  for (size_t i = 0; i < fds.size(); i++) {
    answers += fds[i].revents != 0;
    targets[i].ready = Interpret(targets[i], fds[i].revents);
  }
  return answers;
}

int CountReady(const std::vector<Probed>& targets) {
  return std::count_if(targets.begin(), targets.end(), [](const Probed& each) { return each.ready != 0; });
}

// Whether waiting in select for its interest could miss the end of its input.
bool HidesHangUp(const Probed& target) {
  return !(target.interest & kReadable) && (target.interest & kReadClosed || !(target.interest & kWritable));
}

int ProbePairs(Ints pairs, int count, int timeout) {
  if (count < 0 || static_cast<size_t>(count) > pairs.size / 2) return UV_EINVAL;
  std::vector<Probed> targets(count);
  for (int i = 0; i < count; i++) targets[i] = {pairs.data[2 * i], pairs.data[2 * i + 1]};
  const int found = Probe(targets, timeout);
  for (int i = 0; i < count; i++) pairs.data[2 * i + 1] = targets[i].ready;
  return found;
}

}  // namespace

int Probe(std::vector<Probed>& targets, int timeout) {
  const auto any = [&](auto test) { return std::any_of(targets.begin(), targets.end(), test); };
  const bool poll_can_wait =
      targets.size() <= kMostPolled && !any([](const Probed& each) { return each.interest & kNamedFifo; });
  int answers = Poll(targets, poll_can_wait ? timeout : 0);
  // If no answer of poll was a real event, calling it again would return at once. So select does the waiting.
  if (answers >= 0 && timeout != 0 && CountReady(targets) == 0 && (answers > 0 || !poll_can_wait)) {
    if (any(HidesHangUp) && (timeout < 0 || timeout > kHangUpCheckMs)) timeout = kHangUpCheckMs;
    Select(targets, timeout);
    answers = Poll(targets, 0);
  }
  return answers < 0 ? answers : CountReady(targets);
}

void ExportProbe(Exports& exports) { exports.Add<ProbePairs>("probe"); }

}  // namespace edgewise
