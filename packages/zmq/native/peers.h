// What can be learned about peers without asking libzmq.
#pragma once

#include "binding.h"

namespace edgewise {

void ExportPeers(Exports& exports);

}  // namespace edgewise
