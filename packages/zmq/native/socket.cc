// A socket's descriptor signals commands from libzmq's other threads, and signals again only after all of
// them have been handled. A receive that fails with EAGAIN has done that. A send handles commands at most
// once a millisecond, so before anyone may wait on its failure, ZMQ_EVENTS has to be read.
#include "socket.h"

#include <unistd.h>

#include <atomic>
#include <cstring>

namespace edgewise {
namespace {

// An event begins with its number, in two bytes.
bool IsLastEvent(Frame& frame) {
  return zmq.msg_size(&frame) >= sizeof kMonitorStopped &&
         std::memcmp(zmq.msg_data(&frame), &kMonitorStopped, sizeof kMonitorStopped) == 0;
}

}  // namespace

int GetInt(void* socket, int option) {
  int value = 0;
  size_t size = sizeof value;
  Retry([&] { return zmq.getsockopt(socket, option, &value, &size); });
  return value;
}

Socket::~Socket() {
  if (poller_) zmq.poller_destroy(&poller_);
  if (observer_) observer_->target_ = nullptr;
  if (target_) {
    zmq.socket_monitor(target_->handle, nullptr, 0);
    target_->observer_ = nullptr;
  }
  if (observes_ && !target_ && !monitor_stopped_) {
    context->Retire(handle);
  } else {
    NoteLinger(GetInt(handle, kLinger));
    zmq.close(handle);
  }
}

int Socket::Watch() {
  if (!GetInt(handle, kThreadSafe)) return fd = GetInt(handle, kFd);
  if (!zmq.draft) return -EINVAL;
  poller_ = zmq.poller_new();
  if (!poller_ || zmq.poller_add(poller_, handle, nullptr, kPollIn | kPollOut) < 0) return -errno;
  return zmq.poller_fd(poller_, &fd) < 0 ? -errno : fd;
}

int Socket::Observe(Socket& target) {
  // Any but a new Pair of the same context would refuse the monitor, whose sends would then block for ever.
  char endpoint[2];
  size_t size = sizeof endpoint;
  const bool unused = zmq.getsockopt(handle, kLastEndpoint, endpoint, &size) == 0 && !observes_ && !observer_;
  if (type != kPair || !unused || context != target.context || target.observes_) return -EINVAL;

  static std::atomic<uint64_t> serial;
  const std::string address = "inproc://edgewise.monitor." + std::to_string(serial++);
  // With a limit, events that nobody reads would come to block an I/O thread. Connecting comes first
  // because that thread blocks just the same on an event for which there is no peer yet.
  const int unlimited = 0;
  zmq.setsockopt(handle, kReceiveHighWaterMark, &unlimited, sizeof unlimited);
  int result = Retry([&] { return zmq.connect(handle, address.c_str()); });
  if (result == 0)
    result = Retry([&] { return zmq.socket_monitor(target.handle, address.c_str(), kAllEvents); });
  if (result < 0) return result;
  if (target.observer_) target.observer_->target_ = nullptr;
  target.observer_ = this;
  target_ = &target;
  observes_ = true;
  return 0;
}

int Socket::Events() {
  // Only zmq_poller_wait would reset a poller's descriptor, and by one signal at a time.
  uint64_t signals;
  while (poller_ && read(fd, &signals, sizeof signals) > 0) continue;
  return GetInt(handle, kEvents) | (incoming.empty() ? 0 : kPollIn);
}

int Socket::FetchFrame() {
  Frame frame;
  zmq.msg_init(&frame);
  const int result = Retry([&] { return zmq.msg_recv(&frame, handle, kDontWait); });
  if (result >= 0) incoming.frames.push_back(frame);
  return result;
}

int Socket::Fetch() {
  if (!incoming.empty()) return 0;
  int result = FetchFrame();
  if (result == -kWrongState || (result == -EAGAIN && poller_)) {
    result = Events() & kPollIn ? FetchFrame() : -EAGAIN;
  }
  while (result >= 0 && zmq.msg_more(&incoming.frames.back())) result = FetchFrame();
  if (result >= 0) {
    if (observes_) monitor_stopped_ = IsLastEvent(incoming.frames.front());
    return 0;
  }
  incoming.Clear();
  return result;
}

int Socket::Deliver(Message& message) {
  const size_t count = message.frames.size();
  const auto send = [&](size_t i) {
    const int flags = i + 1 < count ? kDontWait | kSendMore : kDontWait;
    return Retry([&] { return zmq.msg_send(&message.frames[i], handle, flags); });
  };
  int result = send(0);
  if (result < 0) {
    Events();
    result = send(0);
  }
  if (result < 0) return result == -kWrongState ? -EAGAIN : result;
  // Room is counted in whole messages, so a later frame fails only if the peer has just gone. libzmq then
  // discards frames up to the last, which must therefore be this message's own.
  for (size_t i = 1; i < count; i++) send(i);
  message.Clear();
  return 0;
}

}  // namespace edgewise
