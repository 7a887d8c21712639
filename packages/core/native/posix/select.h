// select(2), for descriptors of any number.
#pragma once

#include "posix/probe.h"

namespace edgewise {

// Waits as Probe does, but sets only kReadable, kWritable and kPriority.
int Select(std::vector<Probed>& targets, int timeout);

// Which of those three the descriptor is ready for, or an error.
int SelectNow(int fd);

}  // namespace edgewise
