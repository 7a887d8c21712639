#include <sys/epoll.h>

#include "posix/events.h"
#include "posix/syscall.h"

namespace edgewise {
namespace {

static_assert(EPOLLIN == POLLIN && EPOLLOUT == POLLOUT && EPOLLPRI == POLLPRI && EPOLLERR == POLLERR &&
              EPOLLHUP == POLLHUP && EPOLLRDHUP == POLLRDHUP);

// Mirrors src/pollable/entry.ts.
enum Mode : int { kEdge = 0, kLevel = 1, kOneshot = 2 };

int Create(Environment* environment) {
  return environment->Own(Syscall([] { return epoll_create1(EPOLL_CLOEXEC); }));
}

template <int Operation>
int Control(int epoll, int fd, int interest, int mode, int serial) {
  epoll_event event{};
  event.events = ToPollEvents(interest);
  if (mode == kEdge) event.events |= EPOLLET;
  if (mode == kOneshot) event.events |= EPOLLONESHOT;
  event.data.u64 = static_cast<uint64_t>(static_cast<uint32_t>(serial)) << 32 | static_cast<uint32_t>(fd);
  return Syscall([&] { return epoll_ctl(epoll, Operation, fd, &event); });
}

int Remove(int epoll, int fd) { return Control<EPOLL_CTL_DEL>(epoll, fd, 0, kLevel, 0); }

int Wait(int epoll, Ints out, int capacity, int timeout) {
  if (capacity < 1 || static_cast<size_t>(capacity) > out.size / 3) return UV_EINVAL;
  thread_local std::vector<epoll_event> buffer;
  if (buffer.size() < static_cast<size_t>(capacity)) buffer.resize(capacity);
  epoll_event* events = buffer.data();
  const int count = epoll_wait(epoll, events, capacity, timeout);
  // An interrupted wait goes back to the caller, who knows how much time is left.
  if (count < 0) return errno == EINTR ? 0 : -errno;
  for (int i = 0; i < count; i++) {
    out.data[3 * i] = static_cast<int32_t>(events[i].data.u64);
    out.data[3 * i + 1] = static_cast<int32_t>(events[i].data.u64 >> 32);
    out.data[3 * i + 2] = FromPollEvents(events[i].events);
  }
  return count;
}

}  // namespace

void ExportEpoll(Exports& exports) {
  exports.Add<Create>("epollCreate");
  exports.Add<Control<EPOLL_CTL_ADD>>("epollAdd");
  exports.Add<Control<EPOLL_CTL_MOD>>("epollModify");
  exports.Add<Remove>("epollRemove");
  exports.Add<Wait>("epollWait");
}

}  // namespace edgewise
