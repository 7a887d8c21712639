// Where libzmq finds no ZAP handler, it admits every NULL and CURVE client. The servers of the shared context
// can outlive the worker that had its authenticator, so that worker's socket stays bound, on a thread that
// refuses every request, until the next authenticator takes it over.
#pragma once

#include "socket.h"

namespace edgewise {

// Takes over the socket of an authenticator whose worker is ending.
void KeepRefusing(Socket* socket);

void ExportZapGuard(Exports& exports);

}  // namespace edgewise
