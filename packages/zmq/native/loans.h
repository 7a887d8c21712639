// Frames that libzmq sends straight from a Buffer of the main thread.
#pragma once

#include "libzmq.h"

namespace edgewise {

// Like zmq_msg_init_data, for bytes of `owner`, which is kept from collection until libzmq has let go.
int InitLoan(Frame& frame, napi_env env, napi_value owner, Bytes bytes);

// Releases the Buffers that libzmq has let go of, and returns how many it still has. For the main thread.
int CollectLoans();

}  // namespace edgewise
