// Keeps thread-safe sockets that are joined by inproc from deadlocking.
//
// Such a socket holds its own lock throughout a call, and takes its peer's to send it a command. Two threads
// that do so in opposite directions stop for good. One of them can be libzmq's reaper, which closes sockets.
#pragma once

#include <mutex>

namespace edgewise {

using DraftLock = std::unique_lock<std::recursive_mutex>;

// To be held during each call on such a socket.
DraftLock LockDrafts();

// Returns once the reaper has told the peers of every socket that was closed before. To be called under the
// lock.
void AwaitReaper(void* context);

}  // namespace edgewise
