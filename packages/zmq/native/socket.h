#pragma once

#include <vector>

#include "context.h"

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

// Methods that return an int give an errno negated on failure, and -EAGAIN for every kind of "not yet".
class Socket {
 public:
  Socket(Context* context, void* handle, int type) : context(context), handle(handle), type(type) {}
  Socket(const Socket&) = delete;
  ~Socket();

  // Finds the descriptor that signals this socket's events.
  int Watch();
  // Makes this Pair socket receive the events of another.
  int Observe(Socket& target);
  bool observes() const { return observes_; }
  // Handles libzmq's pending commands, which resets the descriptor, and returns ZMQ_EVENTS.
  int Events();
  // Makes sure that `incoming` holds a message.
  int Fetch();
  // Sends a message whole and clears it, or leaves it as it was.
  int Deliver(Message& message);

  Context* const context;
  void* const handle;
  const int type;
  int fd = -1;
  // Taken from libzmq, and not yet passed on.
  Message incoming;
  Message outgoing;
  // A copy that a bridge owes this socket as its capture.
  Message captured;

 private:
  int FetchFrame();

  void* poller_ = nullptr;
  bool observes_ = false;
  bool monitor_stopped_ = false;
  Socket* target_ = nullptr;
  Socket* observer_ = nullptr;
};

// An integer option, or 0 if it cannot be read.
int GetInt(void* socket, int option);

void ExportTransfer(Exports& exports);

}  // namespace edgewise
