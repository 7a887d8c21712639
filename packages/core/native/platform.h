// What each platform's folder supplies. src/platform/native-interface.ts documents the exported functions.
#pragma once

#include <uv.h>

#include <algorithm>

#include "binding.h"

namespace edgewise {

// Mirrors src/operation/ready.ts.
enum Ready : int {
  kReadable = 1,
  kWritable = 2,
  kError = 4,
  kHup = 8,
  kReadClosed = 16,
  kWriteClosed = 32,
  kPriority = 64,
};

// Keeps a count of bytes within an int.
inline size_t Capped(size_t size) { return std::min<size_t>(size, 1 << 30); }

int CloseDescriptor(int fd);

// uv_poll_init, leaving the descriptor's blocking mode as it was.
int InitPollHandle(uv_loop_t* loop, uv_poll_t* handle, int fd);

// A wake flag is a non-blocking descriptor that is readable from when it is set until it is cleared. It is
// set through `write`, which may be the same descriptor, and at most once before each clearing.
struct WakeFlagEnds {
  int read = -1;
  int write = -1;
};
int OpenWakeFlag(bool portable, WakeFlagEnds& out);
void SetWakeFlag(const WakeFlagEnds& ends);
void ClearWakeFlag(const WakeFlagEnds& ends);

void ExportAddresses(Exports& exports);
void ExportChannels(Exports& exports);
void ExportDescriptors(Exports& exports);
void ExportEpoll(Exports& exports);
void ExportHandovers(Exports& exports);
void ExportIdentity(Exports& exports);
void ExportIoctl(Exports& exports);
void ExportLoopWatchers(Exports& exports);
void ExportLinger(Exports& exports);
void ExportMessages(Exports& exports);
void ExportOptions(Exports& exports);
void ExportProbe(Exports& exports);
void ExportShared(Exports& exports);
void ExportSockets(Exports& exports);
void ExportSplice(Exports& exports);
void ExportTerminals(Exports& exports);
void ExportThreadEnd(Exports& exports);
void ExportThreadWatchers(Exports& exports);
void ExportTallies(Exports& exports);
void ExportWakers(Exports& exports);
void ExportWatchers(Exports& exports);

}  // namespace edgewise
