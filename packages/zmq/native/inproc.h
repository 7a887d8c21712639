// The inproc:// names of one context, which all threads share.
//
// libzmq keeps a connect to a name that nobody has bound until somebody does, also after its socket has
// closed. It then holds that socket's slot, and can abort the bind. The only way to end such a connect is to
// bind its name, which ends all the others that wait for that name too. So each waits under an alias of its
// own, and whoever binds the name binds the aliases as well.
#pragma once

#include <atomic>
#include <chrono>
#include <map>
#include <mutex>
#include <set>
#include <string>

#include "libzmq.h"

namespace edgewise {

// Methods that return an int give an errno negated on failure.
class InprocNames {
 public:
  using Clock = std::chrono::steady_clock;

  // What one socket has to do with names. Only its own thread touches it.
  struct Member {
    explicit Member(void* handle) : handle(handle) {}

    void* const handle;
    std::set<std::string> bound;
    // The aliases by which it has connected to each name.
    std::multimap<std::string, std::string> aliases;
    // The option that makes it send a message to each new peer, if one is set.
    int greeting_option = 0;
    std::string greeting;
    bool takes_part = false;
    bool has_sent = false;
  };

  explicit InprocNames(void* context) : context_(context) {}

  int Bind(Member& member, const std::string& name);
  int Connect(Member& member, const std::string& name);
  // Unbinds or disconnects.
  int Detach(Member& member, const std::string& name);
  // To be called before the socket closes. What it has sent to an unbound name is kept for its linger.
  void Leave(Member& member);
  // Drops such messages if their linger is over by then. For the end of time, it waits until it can.
  void DropUndelivered(Clock::time_point by);

  static void NoteOption(Member& member, int option, Bytes value);
  // Counts the calls, on any thread, that may have given a socket a peer or a subscription, or taken one.
  static unsigned changes() { return changes_.load(std::memory_order_acquire); }
  static unsigned departures() { return departures_.load(); }

 private:
  // Ends the connect that waits under an alias, and drops its messages.
  int Answer(const std::string& alias);
  bool IsWaiting(const std::string& name, const std::string& alias) const;
  void StopWaiting(const std::string& name, const std::string& alias);

  static inline std::atomic<unsigned> changes_{0}, departures_{0};

  void* const context_;
  std::mutex mutex_;
  std::set<std::string> bound_;
  // The aliases that wait for each name.
  std::map<std::string, std::set<std::string>> waiting_;
  struct Lingering {
    std::string name;
    Clock::time_point until;
  };
  // Those of them whose socket has closed.
  std::map<std::string, Lingering> lingering_;
  uint64_t serial_ = 0;
};

}  // namespace edgewise
