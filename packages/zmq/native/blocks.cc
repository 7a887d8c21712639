// malloc gives large blocks back to the kernel, and the page faults of getting them again cost several
// times what copying into them does. libzmq frees a frame on its I/O thread, hence the lock.
#include "blocks.h"

#include <algorithm>
#include <cstdlib>
#include <map>
#include <mutex>

namespace edgewise {
namespace {

constexpr size_t kMostSpare = 16 * 1024 * 1024;

struct Pool {
  std::mutex mutex;
  std::multimap<size_t, void*> spare;
  size_t spare_bytes = 0, in_flight = 0;
};

// Never destroyed: an I/O thread may free a frame while the process exits.
Pool& pool = *new Pool;

void Recycle(void* block, void* hint) {
  const size_t size = reinterpret_cast<size_t>(hint);
  const std::lock_guard lock(pool.mutex);
  pool.in_flight -= size;
  if (size > kMostSpare) return std::free(block);
  // The sizes in use can change, so others make room for this one.
  while (pool.spare_bytes + size > kMostSpare) {
    const auto smallest = pool.spare.begin();
    pool.spare_bytes -= smallest->first;
    std::free(smallest->second);
    pool.spare.erase(smallest);
  }
  pool.spare.emplace_hint(pool.spare.lower_bound(size), size, block);
  pool.spare_bytes += size;
}

// May enlarge `size`, to twice at most.
void* Take(size_t& size) {
  const std::lock_guard lock(pool.mutex);
  const auto found = pool.spare.lower_bound(size);
  void* block;
  if (found != pool.spare.end() && found->first / 2 <= size) {
    size = found->first;
    block = found->second;
    pool.spare_bytes -= size;
    pool.spare.erase(found);
  } else {
    block = std::malloc(size);
  }
  if (block) pool.in_flight += size;
  return block;
}

}  // namespace

int InitFrame(Frame& frame, size_t size) {
  if (size < kLargeFrame) return zmq.msg_init_size(&frame, size);
  size_t capacity = size;
  void* block = Take(capacity);
  if (!block) return -1;
  void* hint = reinterpret_cast<void*>(capacity);
  if (zmq.msg_init_data(&frame, block, size, Recycle, hint) == 0) return 0;
  Recycle(block, hint);
  return -1;
}

int KibInFlight() {
  const std::lock_guard lock(pool.mutex);
  return static_cast<int>(std::min<size_t>(pool.in_flight / 1024, INT32_MAX));
}

}  // namespace edgewise
