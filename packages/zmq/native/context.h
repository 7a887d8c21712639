// Contexts, and the wait at exit for the messages that they still hold.
//
// zmq_ctx_term blocks until every socket's linger is over, so it runs on a thread of its own, and only the
// end of the process waits for it. A worker's end and the garbage collector never do.
#pragma once

#include <atomic>
#include <mutex>
#include <vector>

#include "inproc.h"

namespace edgewise {

class Context {
 public:
  // Null, with errno set, if libzmq refuses.
  static Context* Create();
  // The one that all threads share. It lasts until the process exits.
  static Context* Shared();

  void* handle() const { return handle_; }

  // Like zmq_socket. The first one starts the context's threads.
  void* OpenSocket(int type);

  // Takes over the receiving end of a monitor, which a thread closes once the sending end has gone. libzmq
  // sends events with a blocking call, so closing it earlier would stop an I/O thread for good.
  void Retire(void* observer);

  // Ends and deletes the context in the background, unless it is the shared one.
  void Release();

  // Ends the shared context and the calling thread's, and waits for their messages. Only the first call
  // counts.
  static void AtExit();

  InprocNames inproc;

 private:
  explicit Context(void* handle) : inproc(handle), handle_(handle) {}
  void Terminate();

  void* const handle_;
  std::atomic<bool> started_{false};
  std::mutex mutex_;
  // Retired sockets for which no thread could be started.
  std::vector<void*> stranded_;
};

// Notes that a socket has been closed with a linger of this many milliseconds.
void NoteLinger(int linger);
// Notes that the program has run to its end, so that an unlimited linger is honoured.
void NoteNaturalExit();

}  // namespace edgewise
