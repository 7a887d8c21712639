#include "draft-lock.h"

#include <chrono>
#include <condition_variable>
#include <cstdint>
#include <string>

#include "libzmq.h"

namespace edgewise {
namespace {

constexpr auto kLongestWait = std::chrono::seconds(1);

struct Shared {
  std::recursive_mutex drafts;
  uint64_t markers_sent = 0;
  std::mutex mutex;
  std::condition_variable freed;
  uint64_t last_freed = 0;
};

// Never destroyed, since sockets are closed after the static destructors have begun.
Shared& shared = *new Shared;

void NoteFreed(void*, void* marker) {
  const std::lock_guard lock(shared.mutex);
  shared.last_freed = reinterpret_cast<uintptr_t>(marker);
  shared.freed.notify_all();
}

}  // namespace

DraftLock LockDrafts() { return DraftLock(shared.drafts); }

// The reaper takes sockets in order, so this closes one more and waits for a message in it to be freed.
void AwaitReaper(void* context) {
  void* socket = zmq.socket(context, kPush);
  if (!socket) return;
  const uintptr_t marker = ++shared.markers_sent;
  const std::string address = "inproc://edgewise.reaper." + std::to_string(marker);
  zmq.bind(socket, address.c_str());
  zmq.connect(socket, address.c_str());
  Frame frame;
  const bool made = zmq.msg_init_data(&frame, &shared, 0, NoteFreed, reinterpret_cast<void*>(marker)) == 0;
  if (made && zmq.msg_send(&frame, socket, kDontWait) < 0) zmq.msg_close(&frame);
  zmq.close(socket);
  std::unique_lock lock(shared.mutex);
  shared.freed.wait_for(lock, kLongestWait, [&] { return !made || shared.last_freed == marker; });
}

}  // namespace edgewise
