#include "inproc.h"

#include <thread>

namespace edgewise {
namespace {

int Call(int (*function)(void*, const char*), void* socket, const std::string& address) {
  return Retry([&] { return function(socket, address.c_str()); });
}

// Connections stay when their name is unbound.
void Accept(void* socket, const std::string& alias) {
  Call(zmq.bind, socket, alias);
  Call(zmq.disconnect, socket, alias);
}

// libzmq aborts if it cannot greet a peer, as it cannot one that has closed.
void AcceptWithoutGreeting(const InprocNames::Member& member, const std::string& alias) {
  const bool greets = !member.greeting.empty();
  if (greets) zmq.setsockopt(member.handle, member.greeting_option, nullptr, 0);
  Accept(member.handle, alias);
  if (greets)
    zmq.setsockopt(member.handle, member.greeting_option, member.greeting.data(), member.greeting.size());
}

}  // namespace

void InprocNames::NoteOption(Member& member, int option, Bytes value) {
  if (option == kWelcomeMessage || option == kHelloMessage) {
    member.greeting_option = option;
    member.greeting.assign(value.data, value.data + value.size);
  } else if (option == kSubscribe && member.takes_part) {
    changes_++;
  }
}

int InprocNames::Bind(Member& member, const std::string& name) {
  const std::lock_guard lock(mutex_);
  if (const int result = Call(zmq.bind, member.handle, name)) return result;
  bound_.insert(name);
  member.bound.insert(name);
  if (const auto waiters = waiting_.extract(name)) {
    for (const std::string& alias : waiters.mapped()) {
      if (lingering_.erase(alias)) {
        AcceptWithoutGreeting(member, alias);
      } else {
        Accept(member.handle, alias);
      }
    }
  }
  changes_++;
  return 0;
}

int InprocNames::Connect(Member& member, const std::string& name) {
  const std::lock_guard lock(mutex_);
  // An empty name is libzmq's to refuse.
  const bool direct = bound_.count(name) || name == "inproc://";
  // The number is padded, so that aliases are accepted in the order of their connects.
  const std::string target =
      direct ? name : "inproc://edgewise.waiting." + std::to_string((uint64_t{1} << 60) + serial_++);
  if (const int result = Call(zmq.connect, member.handle, target)) return result;
  if (!direct) {
    waiting_[name].insert(target);
    member.aliases.emplace(name, target);
  }
  changes_++;
  return 0;
}

int InprocNames::Detach(Member& member, const std::string& name) {
  const std::lock_guard lock(mutex_);
  bool found = false;
  if (member.bound.erase(name)) {
    bound_.erase(name);
  } else {
    for (auto it = member.aliases.lower_bound(name); it != member.aliases.end() && it->first == name;) {
      if (IsWaiting(name, it->second)) {
        if (const int result = Answer(it->second)) return result;
        StopWaiting(name, it->second);
        found = true;
      }
      found |= Call(zmq.disconnect, member.handle, it->second) == 0;
      it = member.aliases.erase(it);
    }
  }
  const int result = Call(zmq.disconnect, member.handle, name);
  changes_++;
  departures_++;
  return found ? 0 : result;
}

void InprocNames::Leave(Member& member) {
  if (!member.takes_part) return;
  const std::lock_guard lock(mutex_);
  // libzmq would give up the names later, and meanwhile let others connect to a socket that is closing.
  for (const std::string& name : member.bound) {
    bound_.erase(name);
    Call(zmq.disconnect, member.handle, name);
  }
  const int linger = GetInt(member.handle, kLinger);
  const auto until = linger < 0 ? Clock::time_point::max() : Clock::now() + std::chrono::milliseconds(linger);
  // Each holds a slot, and it takes a free one to drop it.
  const size_t most = zmq.ctx_get(context_, kMaxSockets) / 2;
  for (const auto& [name, alias] : member.aliases) {
    if (!IsWaiting(name, alias)) continue;
    if (linger != 0 && member.has_sent && lingering_.size() < most) {
      lingering_.emplace(alias, Lingering{name, until});
    } else {
      StopWaiting(name, alias);
      AcceptWithoutGreeting(member, alias);
    }
  }
  departures_++;
}

void InprocNames::DropUndelivered(Clock::time_point by) {
  const std::lock_guard lock(mutex_);
  for (auto it = lingering_.begin(); it != lingering_.end();) {
    const int result = it->second.until <= by ? Answer(it->first) : -EAGAIN;
    if (result == 0) {
      StopWaiting(it->second.name, it->first);
      it = lingering_.erase(it);
    } else if (result == -EMFILE && by == Clock::time_point::max()) {
      // libzmq frees the slots of closed sockets on a thread of its own.
      std::this_thread::sleep_for(std::chrono::milliseconds(1));
    } else {
      ++it;
    }
  }
}

int InprocNames::Answer(const std::string& alias) {
  void* socket = zmq.socket(context_, kPair);
  if (!socket) return -errno;
  Call(zmq.bind, socket, alias);
  return zmq.close(socket);
}

bool InprocNames::IsWaiting(const std::string& name, const std::string& alias) const {
  const auto waiters = waiting_.find(name);
  return waiters != waiting_.end() && waiters->second.count(alias);
}

void InprocNames::StopWaiting(const std::string& name, const std::string& alias) {
  const auto waiters = waiting_.find(name);
  waiters->second.erase(alias);
  if (waiters->second.empty()) waiting_.erase(waiters);
}

}  // namespace edgewise
