#include "zap-guard.h"

#include <poll.h>
#include <pthread.h>

#include <cstring>
#include <mutex>
#include <string_view>

#include "environment.h"

namespace edgewise {
namespace {

constexpr char kZapAddress[] = "inproc://zeromq.zap.01";
// A request and its reply begin alike: the peer, an empty frame, the version and the request's id.
constexpr size_t kSharedFrames = 4;
constexpr std::string_view kRefusal[] = {"500", "No decision", "", ""};
// Whoever takes the socket over may silence its descriptor before the thread has woken.
constexpr int kLongestSleepMs = 1000;

struct Orphan {
  std::mutex mutex;
  Socket* socket = nullptr;
  bool has_thread = false;
};

// Never destroyed, since the thread can outlast the static destructors.
Orphan& orphan = *new Orphan;

void Refuse(Socket& socket) {
  std::vector<Frame>& frames = socket.incoming.frames;
  for (; frames.size() > kSharedFrames; frames.pop_back()) zmq.msg_close(&frames.back());
  for (const std::string_view text : kRefusal) {
    // So short a frame is not allocated, and cannot fail.
    zmq.msg_init_size(&frames.emplace_back(), text.size());
    std::memcpy(zmq.msg_data(&frames.back()), text.data(), text.size());
  }
  socket.Deliver(socket.incoming);
  socket.incoming.Clear();
}

void* RefuseAll(void*) {
  std::unique_lock lock(orphan.mutex);
  while (orphan.socket) {
    const int result = orphan.socket->Fetch();
    if (result == 0) {
      Refuse(*orphan.socket);
    } else if (result == -EAGAIN) {
      pollfd doorbell{orphan.socket->fd, POLLIN, 0};
      lock.unlock();
      poll(&doorbell, 1, kLongestSleepMs);
      lock.lock();
    } else {
      // The context is ending.
      delete std::exchange(orphan.socket, nullptr);
    }
  }
  orphan.has_thread = false;
  return nullptr;
}

// Binds a new Router as the ZAP handler, or puts the one that a worker has left in its place. Returns the
// number of the one that is bound.
int BindZap(Environment* environment, int id) {
  Socket* socket = environment->sockets.Find(id);
  if (!socket) return -ENOTSOCK;
  const bool shared = socket->context == Context::Shared();
  const std::lock_guard lock(orphan.mutex);
  if (shared && orphan.socket) {
    delete environment->sockets.Take(id);
    socket = std::exchange(orphan.socket, nullptr);
    id = environment->sockets.Add(socket);
  } else {
    socket->inproc.takes_part = true;
    if (const int result = socket->context->inproc.Bind(socket->inproc, kZapAddress)) return result;
  }
  socket->outlives_thread = shared && !environment->main_thread;
  return id;
}

}  // namespace

void KeepRefusing(Socket* socket) {
  const std::lock_guard lock(orphan.mutex);
  pthread_t thread;
  if (!orphan.has_thread && pthread_create(&thread, nullptr, RefuseAll, nullptr) == 0) {
    pthread_detach(thread);
    orphan.has_thread = true;
  }
  // A socket that nothing closes would keep the context from ending.
  if (orphan.has_thread) {
    orphan.socket = socket;
  } else {
    delete socket;
  }
}

void ExportZapGuard(Exports& exports) { exports.Add<BindZap>("bindZap"); }

}  // namespace edgewise
