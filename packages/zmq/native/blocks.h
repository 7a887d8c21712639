// Memory for the copies of large outgoing frames.
#pragma once

#include "libzmq.h"

namespace edgewise {

constexpr size_t kLargeFrame = 16 * 1024;

// Like zmq_msg_init_size. A large frame gets memory that has been used before, if there is any.
int InitFrame(Frame& frame, size_t size);

// How many KiB of large frames libzmq has yet to let go of, in the whole process.
int KibInFlight();

}  // namespace edgewise
