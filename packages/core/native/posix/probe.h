#pragma once

#include <poll.h>

#include <vector>

#include "platform.h"

namespace edgewise {

// Added to an interest, says that the descriptor is a named FIFO. Mirrors src/platform/macos/watchers.ts.
constexpr int kNamedFifo = 256;

struct Probed {
  int fd = -1;
  int interest = 0;
  int ready = 0;
};

// Sets what each descriptor is ready for, and returns how many are ready, or an error. It waits for up to
// `timeout` ms, or without limit if that is -1, and may return early with none.
int Probe(std::vector<Probed>& targets, int timeout);

inline void Pause(int milliseconds) { poll(nullptr, 0, milliseconds); }

}  // namespace edgewise
