#pragma once

#include <string>
#include <vector>

#include "context.h"
#include "draft-lock.h"

namespace edgewise {

// The frames of one message.
class Message {
 public:
  Message() = default;
  Message(const Message&) = delete;
  ~Message() { Clear(); }

  void Clear() {
    for (Frame& frame : frames) zmq.msg_close(&frame);
    frames.clear();
  }

  bool empty() const { return frames.empty(); }

  std::vector<Frame> frames;
};

// What names a message's peer or group. JavaScript sees each as the first frame. The values are those of
// `Label` in src/libzmq/socket-types.ts.
enum Label { kNoLabel, kPeerFrame, kRoutingId, kGroup };

// Methods that return an int give an errno negated on failure, and -EAGAIN for every kind of "not yet".
class Socket {
 public:
  Socket(Context* context, void* handle) : context(context), handle(handle) {}
  Socket(const Socket&) = delete;
  ~Socket();

  // Finds the descriptor that signals this socket's events.
  int Watch();
  // Makes this Pair socket receive the events of another.
  int Observe(Socket& target);
  bool observes() const { return observes_; }

  // To be held during calls on it.
  DraftLock Lock() const { return poller_ && inproc.takes_part ? LockDrafts() : DraftLock(); }

  // Handles libzmq's pending commands, which resets the descriptor, and touches no message.
  void HandleCommands();
  // Handles them, and returns ZMQ_EVENTS.
  int Events();
  // Handles them if any thread has changed an inproc connection since the last time.
  void CatchUp() {
    if (changes_seen_ != InprocNames::changes()) HandleCommands();
  }

  // Makes sure that `incoming` holds at least the first frame of a message.
  int Begin();
  // Makes sure that `incoming` holds a whole message.
  int Fetch();
  // Sends a message whole and clears it, or leaves it as it was.
  int Deliver(Message& message) {
    const int result = Offer(message);
    if (result == 0) Finish(message);
    return result;
  }
  // The two halves of that. libzmq decides by the first frame, so the others need not be filled until
  // `Finish`.
  int Offer(Message& message);
  void Finish(Message& message);
  // Like `Deliver`, for a message of one frame.
  int DeliverFrame(Frame& frame);

  Context* const context;
  void* const handle;
  int fd = -1;
  Label label = kNoLabel;
  // Set on an authenticator's socket. See zap-guard.h.
  bool outlives_thread = false;
  // The properties to report with each message.
  std::vector<std::string> properties;
  InprocNames::Member inproc{handle};
  // Taken from libzmq, and not yet passed on.
  Message incoming;
  Message outgoing;
  // A copy that a bridge owes this socket as its capture.
  Message captured;

 private:
  void BeforeCommands();
  int FetchFrame();
  int SendFrame(Frame& frame, bool more);
  int SendFirst(Frame& frame, bool more);

  void* poller_ = nullptr;
  unsigned changes_seen_ = 0;
  // A copy of libzmq's count of the frames received since a receive last handled commands.
  size_t ticks_ = 0;
  size_t most_frames_ = 1;
  bool observes_ = false;
  bool monitor_stopped_ = false;
  Socket* target_ = nullptr;
  Socket* observer_ = nullptr;
};

void ExportTransfer(Exports& exports);

}  // namespace edgewise
