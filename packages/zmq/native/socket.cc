// A socket's descriptor signals commands from libzmq's other threads, and signals again only after all of
// them have been handled. A receive that fails with EAGAIN has done that. A send handles commands at most
// once a millisecond, so they have to be handled before anyone may wait on its failure.
#include "socket.h"

#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <cstring>

namespace edgewise {
namespace {

// libzmq's inbound_poll_rate: every hundredth frame received makes it handle commands.
constexpr size_t kFramesPerCommandCheck = 100;

// An event begins with its number, in two bytes.
bool IsLastEvent(Frame& frame) {
  return zmq.msg_size(&frame) >= sizeof kMonitorStopped &&
         std::memcmp(zmq.msg_data(&frame), &kMonitorStopped, sizeof kMonitorStopped) == 0;
}

}  // namespace

Socket::~Socket() {
  const DraftLock lock = Lock();
  if (poller_) zmq.poller_destroy(&poller_);
  if (observer_) observer_->target_ = nullptr;
  if (target_) {
    zmq.socket_monitor(target_->handle, nullptr, 0);
    target_->observer_ = nullptr;
  }
  if (observes_ && !target_ && !monitor_stopped_) {
    context->Retire(handle);
  } else {
    context->inproc.Leave(inproc);
    NoteLinger(GetInt(handle, kLinger));
    zmq.close(handle);
    if (lock) AwaitReaper(context->handle());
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
  if (GetInt(handle, kType) != kPair || !unused || context != target.context || target.observes_)
    return -EINVAL;

  static std::atomic<uint64_t> serial;
  const std::string address = "inproc://edgewise.monitor." + std::to_string(serial++);
  // With a limit, events that nobody reads would come to block an I/O thread. Connecting comes first
  // because that thread blocks just the same on an event for which there is no peer yet.
  const int unlimited = 0;
  zmq.setsockopt(handle, kReceiveHighWaterMark, &unlimited, sizeof unlimited);
  int result = Retry([&] { return zmq.connect(handle, address.c_str()); });
  if (result < 0) return result;
  result = Retry([&] { return zmq.socket_monitor(target.handle, address.c_str(), kAllEvents); });
  if (result < 0) {
    // A connect that nothing answers would outlive this socket.
    zmq.bind(handle, address.c_str());
    return result;
  }
  if (target.observer_) target.observer_->target_ = nullptr;
  target.observer_ = this;
  target_ = &target;
  observes_ = true;
  return 0;
}

void Socket::BeforeCommands() {
  changes_seen_ = InprocNames::changes();
  // Only zmq_poller_wait would reset a poller's descriptor, and by one signal at a time.
  uint64_t signals;
  while (poller_ && read(fd, &signals, sizeof signals) > 0) continue;
}

// zmq_disconnect handles commands before it looks at its argument, since the endpoint may be in one of them.
void Socket::HandleCommands() {
  BeforeCommands();
  Retry([&] { return zmq.disconnect(handle, ""); });
}

int Socket::Events() {
  BeforeCommands();
  return GetInt(handle, kEvents) | (incoming.empty() ? 0 : kPollIn);
}

int Socket::FetchFrame() {
  Frame frame;
  zmq.msg_init(&frame);
  const int result = Retry([&] { return zmq.msg_recv(&frame, handle, kDontWait); });
  if (++ticks_ == kFramesPerCommandCheck || result == -EAGAIN) ticks_ = 0;
  if (result >= 0) incoming.frames.push_back(frame);
  return result;
}

int Socket::Begin() {
  if (!incoming.empty()) return 0;
  // libzmq aborts if a command that it handles between two frames ends their connection. If it is due to
  // handle commands during this message, they are handled first.
  if (most_frames_ > 1 && ticks_ + most_frames_ >= kFramesPerCommandCheck) HandleCommands();
  int result = FetchFrame();
  if (result == -kWrongState || (result == -EAGAIN && poller_)) {
    HandleCommands();
    result = FetchFrame();
  }
  return result == -kWrongState ? -EAGAIN : std::min(result, 0);
}

int Socket::Fetch() {
  int result = Begin();
  while (result >= 0 && zmq.msg_more(&incoming.frames.back())) result = FetchFrame();
  if (result < 0) {
    incoming.Clear();
    return result == -kWrongState ? -EAGAIN : result;
  }
  most_frames_ = std::max(most_frames_, incoming.frames.size());
  if (observes_) monitor_stopped_ = IsLastEvent(incoming.frames.front());
  return 0;
}

int Socket::SendFrame(Frame& frame, bool more) {
  return Retry([&] { return zmq.msg_send(&frame, handle, more ? kDontWait | kSendMore : kDontWait); });
}

int Socket::SendFirst(Frame& frame, bool more) {
  int result = SendFrame(frame, more);
  if (result < 0) {
    HandleCommands();
    result = SendFrame(frame, more);
  }
  if (result >= 0) inproc.has_sent = true;
  return result == -kWrongState ? -EAGAIN : std::min(result, 0);
}

int Socket::DeliverFrame(Frame& frame) { return SendFirst(frame, false); }

int Socket::Offer(Message& message) { return SendFirst(message.frames.front(), message.frames.size() > 1); }

// Room is counted in whole messages, so a later frame fails only if the peer has just gone. libzmq then
// discards frames up to the last, which must therefore be this message's own.
void Socket::Finish(Message& message) {
  const size_t count = message.frames.size();
  for (size_t i = 1; i < count; i++) SendFrame(message.frames[i], i + 1 < count);
  message.Clear();
}

}  // namespace edgewise
